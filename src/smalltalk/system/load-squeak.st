| context folder |
context := thisContext findContextSuchThat: [:each | each receiver isKindOf: FileStream].
folder := context isNil ifTrue: [FileDirectory default] ifFalse: [context receiver directory].
#(FILES) do: [:name | (folder readOnlyFileNamed: name) fileIn]
