| context script folder |
context := thisContext findContextSuchThat: [:each | each receiver isKindOf: FileStream].
script := (SmalltalkImage current getSystemAttribute: 2) ifNil: [''].
folder := context isNil
	ifFalse: [context receiver directory]
	ifTrue: [
		"Squeak reads the script on its command line from a copy in memory."
		(script endsWith: 'load.st')
			ifTrue: [FileDirectory on: (FileDirectory dirPathFor: (FileDirectory default fullNameFor: script))]
			ifFalse: [FileDirectory default]].
#(FILES) do: [:name | (folder readOnlyFileNamed: name) fileIn]
