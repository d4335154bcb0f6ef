| isFile context folder |
isFile := [:each | each receiver isKindOf: AbstractFileReference].
context := thisContext findContextSuchThat: [:each |
	(isFile value: each) or: [each isBlockContext not and: [#(installSourceFile: evaluateFileNamed:) includes: each selector]]].
folder := context isNil
	ifTrue: [FileSystem workingDirectory]
	ifFalse: [((isFile value: context) ifTrue: [context receiver] ifFalse: [context tempAt: 1]) asFileReference parent].
#(FILES) do: [:name | (folder / name) fileIn]
