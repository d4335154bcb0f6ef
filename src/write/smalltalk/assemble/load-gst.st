#(FILES) do: [:name |
	| folder |
	folder := (File name: (thisContext method methodSourceFile ifNil: ['load.st'])) parent.
	(folder / name) fileIn]
