"Files in some files as a person would, and keeps the Transcript. Errors go there too."
Utilities setAuthorInitials: 'test'!

"Later Squeaks read an underscore as a letter."
Character compile: 'tokenish ^self isAlphaNumeric or: [''_:'' includes: self]'.
(Scanner classPool at: #TypeTable) at: 95 put: #xLetter!

| log |
log := WriteStream on: String new.
Smalltalk at: #TestLog put: log.
Transcript reset.
TranscriptStream compile: 'endEntry TestLog nextPutAll: self contents. self reset'.
"Nobody is there to answer this dialog."
SyntaxError compile: 'notify: text at: location in: source ^self error: text'.
[#(NAMES) do: [:name | (FileStream readOnlyFileNamed: name) fileIn]]
	on: Error, SyntaxErrorNotification
	do: [:error | Transcript show: 'FAILED: ', error messageText asString].
Transcript endEntry.
(StandardFileStream forceNewFileNamed: 'transcript')
	nextPutAll: (log contents copyReplaceAll: String cr with: String lf) squeakToUtf8;
	close.
SmalltalkImage current quitPrimitive!
