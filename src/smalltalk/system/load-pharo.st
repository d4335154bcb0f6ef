| context folder |
context := thisContext findContextSuchThat: [:each | each receiver isKindOf: AbstractFileReference].
folder := context isNil ifTrue: [FileSystem workingDirectory] ifFalse: [context receiver parent].
#(FILES) do: [:name | (folder / name) fileIn]
