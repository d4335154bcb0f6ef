"The headless Transcript does not encode what it writes."
NonInteractiveTranscript stdout
	instVarNamed: 'stream' put: (ZnCharacterWriteStream on: Stdio stdout encoding: 'utf8');
	install!

SmalltalkImage
	compileSilently: 'arguments ^#(ARGUMENTS) collect: [:each | each utf8Decoded]'
	classified: 'stc'!

