"Loads the files that stc names, and reports unhandled errors. gst.rs describes the protocol."

WriteStream subclass: StcShortStream [
    | whenFull |

    StcShortStream class >> print: anObject [
        | stream |
        stream := self on: String new.
        stream whenFull: [^stream contents , '... (cut off; printNl prints it all)'].
        anObject printOn: stream.
        ^stream contents
    ]

    whenFull: aBlock [ whenFull := aBlock ]

    nextPut: aCharacter [
        "Do not cut within a character of UTF-8."
        (self position >= 4000 and: [aCharacter value // 64 ~= 2]) ifTrue: [whenFull value].
        ^super nextPut: aCharacter
    ]

    next: count putAll: aCollection startingAt: start [
        start to: start + count - 1 do: [:index | self nextPut: (aCollection at: index)]
    ]
]

Object subclass: StcDriver [
    | sent count |
    <comment: 'An instance counts sends in bytecode. The class does the rest.'>
    Tag := Smalltalk getenv: 'STC_DRIVER_TAG'.
    Folder := (File name: thisContext method methodSourceFile) parent.
    IsSession := (Smalltalk getenv: 'STC_DRIVER_SESSION') = 'true'.
    Running := nil.
    Interrupted := nil.
    Kept := LookupTable new.
    Deepest := 2000000.
    TopLevels := #().

    StcDriver class >> serve [
        | commands file |
        commands := (Folder / 'commands') readStream.
        Smalltalk at: #OutputVerbosity put: 0.
        [self watch] forkAt: Processor highIOPriority.
        IsSession ifTrue: [[self awaitInterrupts] forkAt: Processor highIOPriority].
        self askForPatches.
        [self say: #('ready'). file := commands nextLine. file isNil or: [file isEmpty]] whileFalse: [
            (Folder / file) withReadStreamDo: [:stream |
                stream fileInLine: 1 file: Folder / file fileName: Tag , file at: 0].
            Running := nil]
    ]

    StcDriver class >> askForPatches [
        4294967296 * 4294967296 = 18446744073709551616 ifFalse: [self tell: #('overflow.st')].
        "The faults of these two are in the same versions."
        (1 / 2) reciprocal isInteger ifFalse: [self tell: #('arithmetic.st' 'floats.st')]
    ]

    StcDriver class >> say: fields [
        [Transcript flush. stdout flush] on: Error do: [:error | error return].
        stderr nextPutAll: Tag.
        fields do: [:each | stderr display: each] separatedBy: [stderr tab].
        stderr nl; flush
    ]

    StcDriver class >> end [
        "Close the report of an error. Only a session goes on after it."
        self say: #('end').
        IsSession ifFalse: [ObjectMemory quit: 1]
    ]

    StcDriver class >> cannotWrite: aStream [
        aStream == stdout ifTrue: [stderr nextPutAll: Tag , 'unread'; nl; flush. ObjectMemory quit]
    ]

    StcDriver class >> run: aBlock then: selectors [
        "Evaluate an entry of a session, and send its value some messages."
        Deepest := 2000000.
        selectors inject: aBlock value into: [:value :each |
            each == #printNl ifTrue: [self show: value] ifFalse: [value perform: each]]
    ]

    StcDriver class >> do: aBlock [
        "Evaluate one statement of an entry, which an interrupt may stop. As a block, it has a frame of its own."
        Running := Processor activeProcess.
        ^aBlock value
    ]

    StcDriver class >> show: anObject [
        "Print a value, but not all of a long one. A collection may hold itself."
        Deepest := 100000.
        (anObject class whichClassIncludesSelector: #printNl) == Object
            ifTrue: [Transcript showCr: (self shortTextOf: anObject)]
            ifFalse: [anObject printNl].
        Deepest := 2000000
    ]

    StcDriver class >> global: path [
        ^(path subStrings: '.') inject: Smalltalk into: [:space :name | space at: name asSymbol ifAbsent: [^nil]]
    ]

    StcDriver class >> pathOfClass: aClass [
        ^(aClass nameIn: Smalltalk) asString copyReplaceAll: '.' with: '::'
    ]

    StcDriver class >> require: aSymbol at: offset [
        (self global: aSymbol) isClass ifFalse: [self say: {'missing'. aSymbol asString. offset}; end]
    ]

    StcDriver class >> require: aSymbol from: path at: offset [
        "Look in a namespace, which may not exist yet, and in those around it."
        | spaces |
        spaces := (path subStrings: '.') asOrderedCollection.
        [spaces isEmpty] whileFalse: [
            (self global: (spaces fold: [:outer :inner | outer , '.' , inner]) , '.' , aSymbol) isClass ifTrue: [^self].
            spaces removeLast].
        self require: aSymbol at: offset
    ]

    StcDriver class >> noteTopLevel: variables [
        (TopLevels identityIncludes: variables) ifFalse: [TopLevels := TopLevels copyWith: variables]
    ]

    StcDriver class >> unboundNames [
        "A name that does not exist goes into Undeclared if a method has it, and otherwise among the variables of its file."
        | names |
        names := OrderedCollection new.
        (TopLevels copyWith: Undeclared) do: [:variables |
            variables keysAndValuesDo: [:name :value |
                (value isNil and: [name first isUppercase and: [(Smalltalk at: name ifAbsent: [nil]) isNil]])
                    ifTrue: [names add: name asString]]].
        "The mistake of one entry is not to be suspected in all later ones."
        IsSession ifTrue: [TopLevels := #()].
        ^names asArray
    ]

    StcDriver class >> awaitInterrupts [
        "A signal would do, but some versions of gst hang or crash after one."
        | requests |
        requests := (Folder / 'interrupts') readStream.
        [requests nextLine isNil] whileFalse: [self interrupt: Running]
    ]

    StcDriver class >> interrupt: process [
        (process isNil or: [process isTerminated]) ifTrue: [^self].
        self say: #('interrupted').
        "A handler for every exception can catch the first attempt."
        Interrupted == process ifTrue: [^process primTerminate].
        Interrupted := process.
        process terminate
    ]

    StcDriver class >> forget: aSymbol [
        "Remove the methods of a class that is about to be defined again, but for its extensions.
         Keep the values of its variables, which the definition sets to nil."
        | class |
        class := self global: aSymbol.
        class isClass ifFalse: [^self].
        Kept at: aSymbol put: (class classVarNames asArray collect: [:each | each -> (class classPool at: each)]).
        {class. class class} do: [:side |
            side selectors do: [:each |
                (((side >> each) methodCategory ifNil: ['']) startsWith: '*') ifFalse: [side removeSelector: each]]]
    ]

    StcDriver class >> restore [
        Kept keysAndValuesDo: [:name :values | | class |
            class := self global: name.
            values do: [:each |
                (class classVarNames includes: each key) ifTrue: [class classPool at: each key put: each value]]].
        Kept := LookupTable new
    ]

    StcDriver class >> tell: fields [
        self say: #('tell') , fields
    ]

    StcDriver class >> caught: error [
        self describe: error from: thisContext.
        self say: #('caught')
    ]

    StcDriver class >> shortTextOf: anObject [
        ^(anObject class whichClassIncludesSelector: #printString) == Object
            ifTrue: [StcShortStream print: anObject]
            ifFalse: [anObject printString]
    ]

    StcDriver class >> callerOf: aContext [
        ^aContext parentContext
    ]

    StcDriver class >> report: error from: aContext [
        "If it were interrupted at its own priority, the rest of the program would go on."
        Processor activeProcess priority: (Processor activePriority max: Processor userInterruptPriority).
        self unwind: (self describe: error from: aContext).
        self end
    ]

    StcDriver class >> describe: error from: aContext [
        "Answer the context that signalled it."
        | context text |
        text := [error messageText displayString] on: Error do: [:nested | nested return: error description].
        (error isKindOf: MessageNotUnderstood) ifTrue: [
            text := (self describe: error receiver) , ' ' , text.
            self say: {'misunderstood'. error receiver class printString. error message selector asString}].
        self say: #('unbound') , self unboundNames.
        context := aContext.
        self from: aContext upTo: 20 do: [:each :callee |
            (each receiver == error and: [each selector == #signal]) ifTrue: [context := each]].
        self report: error class name text: text from: context.
        ^context
    ]

    StcDriver class >> report: kind text: text from: aContext [
        (text isEmpty ifTrue: [#('')] ifFalse: [text lines]) do: [:line | self say: {'error'. kind asString. line}].
        self from: aContext upTo: 2000 do: [:context :callee | self frame: context calling: callee]
    ]

    StcDriver class >> from: aContext upTo: limit do: aBlock [
        "Evaluate aBlock with each of the program's contexts below aContext, and the one that it calls."
        | callee context |
        callee := aContext.
        limit timesRepeat: [
            context := callee parentContext.
            (context isNil or: [context isEnvironment or: [context receiver == self]]) ifTrue: [^self].
            aBlock value: context value: callee.
            callee := context]
    ]

    StcDriver class >> unwind: aContext [
        "Run the pending ensure blocks of a program. A session's process does that itself as it ends."
        IsSession ifTrue: [^self].
        self from: aContext upTo: Deepest do: [:context :callee |
            "The one at the bottom of a forked process would end it before the report is closed."
            (context selector == #ensure: and: [(context at: 1) method methodClass ~~ Process])
                ifTrue: [callee method == (context at: 1) block ifFalse: [(context at: 1) value]]]
    ]

    StcDriver class >> watch [
        "gst has no limit on recursion, and would use up all memory."
        [(Delay forMilliseconds: 250) wait.
        {Processor userSchedulingPriority. Processor userInterruptPriority} do: [:priority |
            (Processor processesAt: priority) asArray do: [:each | self inspect: each]]] repeat
    ]

    StcDriver class >> inspect: process [
        | context depth |
        context := process suspendedContext.
        depth := 0.
        [context isNil or: [depth > Deepest]] whileFalse: [context := context parentContext. depth := depth + 1].
        depth > Deepest ifTrue: [self stop: process because: 'the recursion is too deep, and probably endless']
    ]

    StcDriver class >> stop: process because: text [
        | bottom |
        self report: 'stopped by stc' text: text from: process suspendedContext.
        self end.
        "Cut out the middle of the stack, which would take long to unwind."
        bottom := process suspendedContext.
        self from: bottom upTo: SmallInteger largest do: [:context :callee | bottom := context].
        bottom == process suspendedContext ifFalse: [process suspendedContext parentContext: bottom].
        process terminate
    ]

    StcDriver class >> fileOf: context [
        "Answer the name of the loaded file that the context's code is in, or nil."
        | source |
        source := context method methodSourceCode.
        ((source isKindOf: FileSegment) and: [source fileName startsWith: Folder asString]) ifFalse: [^nil].
        source := source fileName copyAfterLast: $/.
        ^source = 'driver.st' ifTrue: [nil] ifFalse: [source]
    ]

    StcDriver class >> describe: anObject [
        "Printing anything else might run the program's own code."
        (anObject isNil or: [anObject isInteger or: [anObject isSymbol or: [anObject isClass]]])
            ifTrue: [^anObject printString].
        ^anObject class article , ' ' , anObject class name
    ]

    StcDriver class >> frame: context calling: callee [
        | method name selector file |
        method := context method.
        name := method selector == #executeStatements
            ifTrue: ['']
            ifFalse: [method methodClass printString , '>>' , method selector].
        selector := callee isBlock ifTrue: [#value] ifFalse: [callee selector].
        selector == #doesNotUnderstand: ifTrue: [selector := (callee at: 1) selector].
        file := self fileOf: context.
        self say: ({'frame'. name. context isBlock and: [context parentContext receiver ~~ self]. selector asString} , (file notNil
            ifTrue: [{file. context currentLineInFile. self new count: selector before: context}]
            ifFalse: [#('' 0 0)]))
    ]

    count: aSymbol before: context [
        "Answer how often the context's code sends aSymbol, between the last line number and its current send."
        sent := aSymbol.
        count := 0.
        context method allByteCodeIndicesDo: [:index :byte :operand |
            index < context ip ifTrue: [
                context method dispatchByte: byte with: operand at: index to: self with: nil]].
        ^count - 1 max: 0
    ]

    lineNo: line with: unused [ count := 0 ]
    send: selector numArgs: n with: unused [ selector == sent ifTrue: [count := count + 1] ]
    superSend: selector numArgs: n with: unused [ self send: selector numArgs: n with: unused ]
    doesNotUnderstand: otherBytecode [ ]
]

SystemExceptions.UnhandledException extend [
    defaultAction [
        StcDriver report: self originalException from: thisContext.
        Processor activeProcess terminate
    ]
]

"This is how a statement looks up a name that was no global when it was compiled."
DeferredVariableBinding addSelector: #stcResolveBinding withMethod: DeferredVariableBinding >> #resolveBinding.
DeferredVariableBinding extend [
    resolveBinding [
        StcDriver noteTopLevel: defaultDictionary.
        ^self stcResolveBinding
    ]
]

"gst would go on writing for ever to a pipe that nobody reads any more."
FileStream extend [
    ensureWriteable [
        super ensureWriteable.
        self isOpen ifFalse: [StcDriver cannotWrite: self]
    ]

    pastEnd [
        StcDriver cannotWrite: self.
        ^super pastEnd
    ]
]

StcDriver serve.
