"Runs a program with nobody at the screen. mod.rs describes the files that it uses.
 It is written for Squeak 3.8 to 6, so it asks before it uses what only some of them have."

(Utilities respondsTo: #authorInitials:)
	ifTrue: [Utilities perform: #authorInitials: with: 'stc']
	ifFalse: [Utilities setAuthorInitials: 'stc']!

TranscriptStream subclass: #StcDriver
	instanceVariableNames: 'file'
	classVariableNames: 'Arguments Errors HasFailed Loading Misunderstood Output Reporting Statement Tag'
	poolDictionaries: ''
	category: 'Stc-Driver'!

!StcDriver methodsFor: 'transcript'!
appendTo: name
	file := (StandardFileStream fileNamed: (self class pathOf: name)) setToEnd; yourself!

cr
	super cr.
	self endEntry!

endEntry
	file nextPutAll: (self contents copyReplaceAll: String cr with: String lf) squeakToUtf8; flush.
	self resetToStart!

flush
	self endEntry!

show: anObject
	"The compiler remarks on each global that a later file defines. One that stays missing is named by the error."
	(anObject isString and: [(anObject endsWith: ' is Undeclared) ') and: [anObject third isUppercase]])
		ifTrue: [self class isCompiling ifTrue: [^self]].
	super show: anObject! !

!StcDriver class methodsFor: 'running'!
to: name
	^(self basicNew on: (String new: 100)) appendTo: name!

arguments
	^Arguments!

at: offset
	"A top-level statement starts."
	Statement := offset!

pathOf: name
	^(FileDirectory on: (FileDirectory dirPathFor: SmalltalkImage current imageName)) fullNameFor: name!

start
	self takeOver.
	(StandardFileStream isAFileNamed: (self pathOf: 'prepare')) ifTrue: [self prepare].
	self run!

prepare
	"Save this image for later runs. Each of those goes on from the snapshot, in a folder of its own."
	| isResuming |
	self closeFiles; dropDeferredMessages.
	isResuming := [SmalltalkImage current snapshot: true andQuit: false embedded: false]
		on: Error
		do: [:error | error return: nil].
	self dropDeferredMessages.
	isResuming == false ifFalse: [^self].
	(self create: 'prepared') close.
	"The program must not change the image's files before stc has copied them."
	[StandardFileStream isAFileNamed: (self pathOf: 'prepare')] whileTrue: [(Delay forMilliseconds: 5) wait]!

closeFiles
	"A virtual machine that starts soon after this one may take a saved handle for one of its own, and crash on it.
	The snapshot closes the sources and the changes itself."
	| kept |
	kept := (1 to: 2) collect: [:index | [(SourceFiles at: index) instVarNamed: 'fileID'] on: Error do: [:error | error return]].
	StandardFileStream allSubInstances do: [:each |
		[(kept identityIncludes: (each instVarNamed: 'fileID')) ifFalse: [each close]]
			on: Error
			do: [:error | error return]]!

dropDeferredMessages
	"The start-up leaves work for the screen's next cycle, such as loading this script, which is running already."
	Smalltalk at: #WorldState ifPresent: [:state |
		[state deferredUIMessages isEmpty] whileFalse: [state deferredUIMessages next]]!

signAsAuthor
	"An image forgets its author when it is moved, and would ask for one."
	(Utilities respondsTo: #authorInitials:)
		ifTrue: [Utilities perform: #authorInitials: with: 'stc']
		ifFalse: [Utilities setAuthorInitials: 'stc']!

run
	| texts |
	self signAsAuthor.
	"Etoys seeds atRandom with the second, which two runs may share. They never share a folder."
	Collection classPool at: #RandomForPicking ifPresent: [:random | random seed: (self pathOf: 'seed') hash abs + 1].
	texts := ((self open: 'settings') contentsOfEntireFile findTokens: String lf) asArray collect: [:line |
		String withAll: ((line findTokens: ' ') asArray collect: [:code | Character value: code asNumber])].
	Tag := texts first.
	Arguments := texts copyFrom: 3 to: texts size.
	Smalltalk at: #Transcript put: (Output := self to: 'stdout').
	Errors := Tag isEmpty ifTrue: [self to: 'stderr'] ifFalse: [Output].
	(self create: 'started') close.
	[self enter: texts second] on: Error do: [:error | error return].
	Reporting := Processor activePriority - 1.
	"The handlers of the image's start-up must not see the program's errors."
	self watch: ([self loadAlone] forkAt: Reporting - 1)!

enter: path
	(FileDirectory respondsTo: #setDefaultDirectory:)
		ifTrue: [FileDirectory perform: #setDefaultDirectory: with: path]
		ifFalse: [FileDirectory classPool at: #DefaultDirectory put: (FileDirectory on: path)]!

watch: process
	"Endless recursion would take minutes to use up all memory."
	| context depth position |
	[(Delay forMilliseconds: 250) wait.
	process isTerminated ifTrue: [self quitUnlessReporting].
	position := self noteProgressSince: position.
	context := process suspendedContext.
	depth := 0.
	[context isNil or: [depth > 500000]] whileFalse: [context := context sender. depth := depth + 1].
	context isNil] whileTrue.
	process suspend.
	self stop: 'the recursion is too deep, and probably endless' in: process!

quitUnlessReporting
	"The program has terminated its own main process."
	HasFailed == true ifFalse: [self quit: 0]!

noteProgressSince: oldPosition
	"Tell stc if more of the program has been read, so that it can tell a slow load from a stuck one."
	| position |
	position := [Array with: Loading name with: Loading position] on: Error do: [:error | error return: oldPosition].
	position = oldPosition ifFalse: [(self create: 'progress') close].
	^position!

loadAlone
	[self load]
		on: (Smalltalk at: #ProvideAnswerNotification ifAbsent: [ExceptionSet new])
		do: [:question | self needsPerson: question messageText].
	self quit: 0!

load
	"Announcing a method to the image's tools takes far longer than compiling it."
	SystemChangeNotifier uniqueInstance doSilently: [
		self load: ((Smalltalk includesKey: #TestCase) ifTrue: ['sunit-if-present.st'] ifFalse: ['sunit-if-missing.st']).
		self load: 'before.st'].
	self load: 'definitions.st'.
	(self create: 'loaded') close.
	self load: 'statements.st'; load: 'after.st'!

load: name
	Statement := nil.
	Loading := self open: name.
	Loading atEnd ifFalse: [Loading fileIn]!

say: fields
	Output nextPutAll: Tag.
	self write: fields on: Output.
	Output endEntry!

tell: fields
	self say: #('tell'), fields!

caught: error
	(self linesFor: error class name text: (self textOf: error) from: thisContext) do: [:each | self say: each].
	self say: #('caught')!

shortTextOf: anObject
	^anObject printStringLimitedTo: 4000!

global: name
	^Smalltalk at: name ifAbsent: [nil]!

pathOfClass: class
	^class name asString!

callerOf: context
	^context sender!

require: className at: offset
	(Smalltalk at: className ifAbsent: [nil]) isBehavior ifTrue: [^self].
	self refuse: {'missing'. className. offset}!

require: name in: class at: offset
	((class allInstVarNames includes: name asString) or: [(class bindingOf: name) notNil]) ifTrue: [^self].
	self refuse: {'undeclared'. name. offset}!

refuse: fields
	(self create: 'trace') in: [:out | self write: fields on: out. out close].
	self quit: 1!

valueOf: name in: class at: offset
	"The compiler would make nil of a name that the image lacks."
	(class bindingOf: name) ifNotNil: [^(class bindingOf: name) value].
	^(Undeclared at: name ifAbsent: [nil])
		ifNil: [Error new signal: name asString, ' is not declared, in the program or the image']!

open: name
	^FileStream readOnlyFileNamed: (self pathOf: name)!

create: name
	^StandardFileStream forceNewFileNamed: (self pathOf: name)!

quit: status
	(self create: 'status') print: status; close.
	Output ifNotNil: [Output endEntry].
	self primitiveQuit!

primitiveQuit
	<primitive: 113>!

takeOver
	"Replace each way into a debugger or a dialog, and out of the image."
	self in: #UnhandledError define: 'defaultAction ^StcDriver fail: self exception'.
	self in: #SyntaxErrorNotification define: 'defaultAction ^StcDriver cannotParse'.
	self in: #Warning define: 'defaultAction ^StcDriver note: ''warning: '', self messageText asString'.
	self in: #Object define: 'inform: text ^StcDriver note: text'.
	self in: #Object define: 'confirm: text ^StcDriver needsPerson: text'.
	self in: #Object define: 'primitiveError: text ^self error: text'.
	#(SmalltalkImage SystemDictionary) do: [:each |
		self in: each define: 'arguments ^StcDriver arguments'.
		self in: each define: 'snapshot: save andQuit: quit quit ifTrue: [StcDriver quit: 0]. ^false'.
		self in: each define: 'quitPrimitive ^StcDriver quit: 0'.
		self in: each define: 'quitPrimitive: status ^StcDriver quit: status'].
	(Smalltalk includesKey: #ToolSet)
		ifTrue: [self takeOverLaterSqueak]
		ifFalse: [self takeOverEarlySqueak]!

takeOverLaterSqueak
	self in: #Project define: 'interruptName: label preemptedProcess: process ^StcDriver stop: label in: process'.
	self in: #MorphicProject define: 'interruptName: label preemptedProcess: process ^StcDriver stop: label in: process'.
	#('debug: context title: label' 'debug: context title: label full: flag' 'debug: context title: label full: flag contents: text')
		do: [:each | self in: #Process define: each, ' ^StcDriver stop: label in: self'].
	(Scanner respondsTo: #prefAllowUnderscoreSelectors:)
		ifTrue: [Scanner perform: #prefAllowUnderscoreSelectors: with: true]!

takeOverEarlySqueak
	self in: #SyntaxError define: 'notify: text at: location in: source ^StcDriver cannotParse'.
	self in: #PasteUpMorph define: 'doOneCycle ^StcDriver needsPerson: ''a dialog'''.
	#('openOn: process context: context label: label contents: text fullView: flag' 'openInterrupt: label onProcess: process')
		do: [:each | Debugger class compileSilently: each, ' ^StcDriver stop: label in: process' classified: #stc].
	Debugger class
		compileSilently: 'openContext: context label: label contents: text ^StcDriver stop: label in: Processor activeProcess'
		classified: #stc.
	"An underscore is still the assignment arrow here. Make it a letter, as it is later."
	self in: #Character define: 'tokenish ^self isAlphaNumeric or: [''_:'' includes: self]'.
	(Scanner classPool at: #TypeTable) at: 95 put: #xLetter!

in: className define: source
	Smalltalk at: className ifPresent: [:class | class compileSilently: source classified: #stc]!

note: text
	Errors ifNotNil: [Errors show: text asString; cr].
	^nil!

needsPerson: question
	^self report: 'Dialog' text: 'the program waits for an answer that nobody can give: ', question asString from: thisContext!

stop: label in: process
	self
		report: 'stopped by stc'
		text: label
		from: ((process isNil or: [process == Processor activeProcess]) ifTrue: [thisContext] ifFalse: [process suspendedContext])!

goFirst
	"If a report were interrupted at the program's priority, the rest of the program would go on."
	Processor activeProcess priority: (Processor activePriority max: Reporting)!

fail: error
	self goFirst.
	self report: error class name text: (self textOf: error) from: thisContext!

textOf: error
	| text |
	text := [error messageText ifNil: [error description]] on: Error do: [:nested | nested return: ''].
	text asString isEmpty ifTrue: [text := error class name].
	(error isKindOf: MessageNotUnderstood) ifTrue: [
		Misunderstood := {'misunderstood'. error receiver class name. error message selector}.
		text := error receiver class name, ' does not understand ', error message selector printString].
	^text!

cannotParse
	| context source rest |
	context := thisContext findContextSuchThat: [:each |
		(each receiver isKindOf: Parser) and: [(self nameOf: each) last == #notify:at: and: [each home == each]]].
	context ifNil: [^self report: 'SyntaxError' text: 'the code does not parse' from: thisContext].
	source := (context receiver instVarNamed: 'source') contents asString.
	rest := source copyFrom: (((context tempAt: 2) max: 1) min: source size + 1) to: source size.
	self
		report: 'SyntaxError'
		text: (context tempAt: 1)
		from: thisContext
		linesLeft: (rest occurrencesOf: Character lf) + (rest occurrencesOf: Character cr)!

report: kind text: text from: start
	self report: kind text: text from: start linesLeft: ''!

report: kind text: text from: start linesLeft: count
	| out |
	self goFirst.
	HasFailed == true ifTrue: [^self quit: 1].
	HasFailed := true.
	out := WriteStream on: String new.
	(self linesFor: kind text: text from: start) do: [:each | self write: each on: out].
	self isCompiling ifTrue: [self write: {'compiling'. Loading localName. Loading position. count} on: out].
	(self create: 'trace') nextPutAll: out contents squeakToUtf8; close.
	kind = 'stopped by stc' ifFalse: [thisContext unwindTo: nil].
	self quit: 1!

linesFor: kind text: text from: start
	| lines context callee depth |
	lines := (text asString, ' ' findTokens: String crlf) collect: [:line | {'error'. kind. line}].
	Misunderstood ifNotNil: [lines add: Misunderstood].
	Misunderstood := nil.
	lines add: #('unbound'), (Undeclared keys asArray select: [:each | (Undeclared at: each) isNil]).
	context := start.
	depth := 0.
	[context notNil and: [depth < 2000 and: [context method ~~ (self class compiledMethodAt: #load)]]] whileTrue: [
		callee ifNotNil: [lines add: (self frame: context calling: callee)].
		callee := context.
		context := context sender.
		depth := depth + 1].
	^lines!

isCompiling
	"Answer whether this process is loading the program, and runs none of its code."
	| context |
	context := thisContext findContextSuchThat: [:each |
		each receiver == Loading or: [each receiver isNil and: [(self nameOf: each) last beginsWith: 'DoIt']]].
	^context notNil and: [context receiver notNil]!

frame: context calling: callee
	| method selector |
	method := (self nameOf: context) first name, '>>', (self nameOf: context) last.
	(method beginsWith: 'UndefinedObject>>DoIt') ifTrue: [method := ''].
	selector := callee home == callee ifTrue: [(self nameOf: callee) last] ifFalse: [#value].
	selector == #doesNotUnderstand: ifTrue: [selector := (callee tempAt: 1) selector].
	selector == #valueOf:in:at: ifTrue: [selector := callee tempAt: 3].
	^{'frame'. method. context home ~~ context. selector. Statement}, (self sendsOf: selector in: context)!

sendsOf: selector in: context
	"How many sends of selector come before the current one in the context's code, and how many it has."
	| scanner places sent |
	places := OrderedCollection new.
	[scanner := InstructionStream on: context method.
	scanner scanFor: [:byte |
		sent := Set new.
		scanner addSelectorTo: sent.
		(sent includes: selector) ifTrue: [places add: scanner pc].
		false].
	^{(places select: [:each | each < context pc]) size - 1. places size}]
		on: Error
		do: [:error | ^#()]!

nameOf: context
	"The class and the selector of the method that context runs."
	| method found |
	method := context home method.
	(method respondsTo: #methodClass:) ifTrue: [
		^{method methodClass ifNil: [UndefinedObject]. method selector ifNil: [#DoIt]}].
	context receiver class withAllSuperclasses do: [:class |
		found := class methodDict keyAtIdentityValue: method ifAbsent: [nil].
		found ifNotNil: [^{class. found}]].
	^{UndefinedObject. #DoIt}!

write: fields on: out
	fields do: [:each | out nextPutAll: each asString] separatedBy: [out tab].
	out nextPut: Character lf! !

StcDriver start!
