"Compiles each method of each Name.st and of back/Name.st, installs neither, and reports those that differ."
Utilities setAuthorInitials: 'test'.
SyntaxError compile: 'notify: text at: location in: source ^self error: text'.
TranscriptStream compile: 'endEntry self reset'.
Object subclass: #StcCompare instanceVariableNames: '' classVariableNames: '' poolDictionaries: '' category: 'Stc'!

!StcCompare methodsFor: 'comparing'!
describe: literal
	literal class == Array ifTrue: [^literal collect: [:each | self describe: each]].
	literal isVariableBinding ifTrue: [^{#binding. literal key}].
	literal isString ifTrue: [^{literal isSymbol. literal asArray collect: [:each | each charCode]}].
	literal isFloat ifTrue: [^{#float. literal basicAt: 1. literal basicAt: 2}].
	(literal respondsTo: #pragmas) ifTrue: [
		^literal pragmas asArray collect: [:each | {each keyword. self describe: each arguments}]].
	^{literal class name. literal printString}!

compile: source in: class
	| method |
	^[
		method := (class compilerClass new compile: source in: class notifying: nil ifFail: [self error: 'failed'])
			generate: #(0 0 0 0).
		{method header. (method initialPC to: method endPC) collect: [:index | method at: index].
		(1 to: method numLiterals) collect: [:index | self describe: (method literalAt: index)]}]
			on: Error, SyntaxErrorNotification
			do: [:error | error return: #refused]!

methodsIn: name
	| file methods header class source |
	file := FileStream readOnlyFileNamed: name.
	file setConverterForCode.
	methods := Dictionary new.
	[file skipSeparators. file atEnd] whileFalse: [
		header := (file peekFor: $!!) ifTrue: [file nextChunk] ifFalse: [file nextChunk. ''].
		(header includesSubString: ' commentStamp: ') ifTrue: [file nextChunk].
		(header includesSubString: ' methodsFor: ') ifTrue: [
			class := Compiler evaluate: (header copyFrom: 1 to: (header findString: ' methodsFor: ')).
			[(source := file nextChunkText asString) withBlanksTrimmed isEmpty] whileFalse: [
				methods at: class name, '>>', ((Parser new parseSelector: source) ifNil: ['?']) put: (self compile: source in: class)]].
		file skipStyleChunk].
	file close.
	^methods!

run
	| log same before after |
	log := StandardFileStream forceNewFileNamed: 'report'.
	same := 0.
	((FileDirectory default directoryNamed: 'back') fileNamesMatching: '*.st') do: [:name |
		[before := self methodsIn: name.
		after := self methodsIn: 'back/', name.
		before keysAndValuesDo: [:key :method |
			method == #refused
				ifTrue: [log nextPutAll: 'refused before: ', key; nextPut: Character lf]
				ifFalse: [
					method = (after at: key ifAbsent: [nil])
						ifTrue: [same := same + 1]
						ifFalse: [log nextPutAll: 'differs: ', key; nextPut: Character lf]]]]
			on: Error
			do: [:error | log nextPutAll: 'failed: ', name, ' ', error messageText asString; nextPut: Character lf].
		log flush].
	log print: same; nextPutAll: ' the same'; close! !

StcCompare new run.
SmalltalkImage current quitPrimitive!
