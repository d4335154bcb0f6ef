| isFile context folder |
isFile := [:each | each receiver isKindOf: AbstractFileReference].
context := thisContext findContextSuchThat: [:each |
	(isFile value: each) or: [#(installSourceFile: evaluateFileNamed:) includes: each home selector]].
folder := context isNil
	ifTrue: [FileSystem workingDirectory]
	ifFalse: [((isFile value: context) ifTrue: [context receiver] ifFalse: [context home tempAt: 1]) asFileReference parent].
#(FILES) do: [:name | (folder / name) fileIn]
