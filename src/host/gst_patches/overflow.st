"Gives a gst that loses the overflow of a product, as 64-bit builds of 3.2.5 do, right products.

 The fault is in the bytecode for *, which multiplies two SmallIntegers without sending anything.
 So each such bytecode is replaced by a real send, and the method that it reaches checks its result.
 That is done to all code in the image, and to new code before it first runs: methods, top-level
 statements and packages alike. Sources and line numbers stay as they are."

Object subclass: StcOverflowPatch [
    <category: 'Stc-Patches'>

    "The numbers of bytecodes. They are the same from 3.2.2 to 3.2.92."
    Multiply := 8.
    SendSpecial := 30.
    JumpBack := 40.
    LastJump := 43.
    PushInteger := 44.
    Extend := 55.
    PushIntegerAndMultiply := 148.

    "The stack frames that were waiting in old code when this patch was installed."
    WaitingFrames := #().

    StcOverflowPatch class >> keepOriginals [
        self keep: #* of: SmallInteger as: #stcUncheckedTimes:.
        self keep: #truncated of: FloatD as: #stcUncheckedTruncated.
        self keep: #floor of: Float as: #stcUncheckedFloor.
        self keep: #ceiling of: Float as: #stcUncheckedCeiling.
        self keep: #primCompile: of: Behavior as: #stcPrimCompile:.
        self keep: #primCompile:ifError: of: Behavior as: #stcPrimCompile:ifError:.
        self
            keep: #literals:numArgs:numTemps:attributes:bytecodes:depth:
            of: CompiledMethod class
            as: #stcLiterals:numArgs:numTemps:attributes:bytecodes:depth:.
        self keep: #fileInLine:file:fileName:at: of: Stream as: #stcFileInLine:file:fileName:at:.
        self keep: #fileInLine:fileName:at: of: Stream as: #stcFileInLine:fileName:at:
    ]

    StcOverflowPatch class >> keep: selector of: class as: otherSelector [
        "Let a method that is about to be replaced stay under another name."
        class methodDictionary at: otherSelector put: class >> selector
    ]

    StcOverflowPatch class >> start [
        WaitingFrames := OrderedCollection new.
        Process withAllSubclasses do: [:class | class allInstancesDo: [:each | self noteFramesOf: each]].
        self patchNewCode.
        WaitingFrames := #().
        ObjectMemory addDependent: self
    ]

    StcOverflowPatch class >> noteFramesOf: process [
        | frame |
        frame := process suspendedContext.
        [frame isNil] whileFalse: [WaitingFrames add: frame. frame := frame parentContext]
    ]

    StcOverflowPatch class >> update: event [
        "gst announces this between compiling a top-level statement and running it."
        event == #beforeEvaluation ifTrue: [self patchNewCode]
    ]

    StcOverflowPatch class >> patchNewCode [
        | method |
        method := CompiledMethod someInstance.
        [method isNil] whileFalse: [
            method stcIsPatched ifFalse: [self patchMethod: method].
            method := method nextInstance]
    ]

    StcOverflowPatch class >> patchMethod: method [
        "The literals of a method hold all its blocks, however deeply they nest."
        | literals literal |
        method stcBePatched.
        self patch: method.
        literals := method literals.
        1 to: literals size do: [:index |
            literal := literals at: index.
            literal class == CompiledBlock ifTrue: [self patch: literal].
            literal class == BlockClosure ifTrue: [self patch: literal block]]
    ]

    StcOverflowPatch class >> patch: code [
        "Each bytecode takes two bytes, of which the second is its operand."
        | wasReadOnly bytecode mustGrow |
        wasReadOnly := code isReadOnly.
        code makeReadOnly: false.
        mustGrow := false.
        1 to: code size by: 2 do: [:index |
            bytecode := code at: index.
            bytecode == Multiply ifTrue: [code basicAt: index put: SendSpecial; basicAt: index + 1 put: Multiply].
            bytecode == PushIntegerAndMultiply ifTrue: [mustGrow := true]].
        mustGrow ifTrue: [self replace: code by: (self grownBytesOf: code)].
        code makeReadOnly: wasReadOnly
    ]

    StcOverflowPatch class >> replace: code by: bytes [
        "After become: the copy has the old bytecodes, and the frames that are in the midst of them go on there."
        | copy |
        copy := code class basicNew: bytes size.
        1 to: code class instSize do: [:index | copy instVarAt: index put: (code instVarAt: index)].
        1 to: bytes size do: [:index | copy basicAt: index put: (bytes at: index)].
        code become: copy.
        WaitingFrames do: [:frame |
            frame method == code ifTrue: [frame instVarAt: (ContextPart indexOfInstVar: #method) put: copy]]
    ]

    StcOverflowPatch class >> grownBytesOf: code [
        "Answer the bytecodes with `x * 10` as a push and a send, and with each jump led to its old target."
        | out starts jumps |
        out := OrderedCollection new.
        starts := Array new: code size + 1.
        jumps := OrderedCollection new.
        self instructionsOf: code do: [:start :end :parts |
            starts at: start put: out size + 1.
            (self isToBeSplit: parts last key)
                ifTrue: [parts do: [:each | self write: each endingAt: end on: out jumps: jumps]]
                ifFalse: [start to: end - 1 do: [:index | out add: (code at: index)]]].
        starts at: code size + 1 put: out size + 1.
        jumps do: [:jump | | distance |
            distance := ((starts at: jump value) - jump key) abs.
            1 to: 3 do: [:place | out at: jump key + 1 - place - place put: (distance digitAt: place)]].
        ^out
    ]

    StcOverflowPatch class >> instructionsOf: code do: aBlock [
        "Evaluate aBlock with the index of each instruction, that of the next, and the plain bytecodes
         that it combines, each with its operand."
        | start parts |
        start := 1.
        parts := OrderedCollection new.
        code allByteCodeIndicesDo: [:index :bytecode :operand |
            index = start ifFalse: [aBlock value: start value: index value: parts. parts := OrderedCollection new].
            start := index.
            parts add: bytecode -> operand].
        aBlock value: start value: code size + 1 value: parts
    ]

    StcOverflowPatch class >> isToBeSplit: bytecode [
        ^bytecode = Multiply or: [bytecode between: JumpBack and: LastJump]
    ]

    StcOverflowPatch class >> write: part endingAt: end on: out jumps: jumps [
        "A jump gets three bytes for its distance. Its new end and its old target are noted."
        part key = Multiply ifTrue: [^self write: SendSpecial operand: Multiply on: out].
        (part key between: JumpBack and: LastJump) ifFalse: [^self write: part key operand: part value on: out].
        out addAll: {Extend. 0. Extend. 0. part key. 0}.
        jumps add: out size + 1 -> (part key = JumpBack ifTrue: [end - part value] ifFalse: [end + part value])
    ]

    StcOverflowPatch class >> write: bytecode operand: operand on: out [
        operand > 255 ifTrue: [self write: Extend operand: operand // 256 on: out].
        out add: bytecode; add: operand \\ 256
    ]
]

StcOverflowPatch keepOriginals.

"The machine uses the low 30 bits of a header, and every faulty build has 62."
CompiledMethod extend [
    stcIsPatched [ ^header >= 16r10000000000 ]
    stcBePatched [ header := header bitOr: 16r10000000000 ]
]

SmallInteger extend [
    * aNumber [
        "A product that has wrapped round is too far off to give the receiver back."
        | product |
        product := self stcUncheckedTimes: aNumber.
        (aNumber class == SmallInteger and: [aNumber ~= 0 and: [product // aNumber ~= self]]) ifFalse: [^product].
        ^(LargeInteger fromInteger: self) * (LargeInteger fromInteger: aNumber)
    ]
]

"These primitives lose overflow for one float: the first that is too large for a SmallInteger."
FloatD extend [
    truncated [ ^self = 4611686018427387904.0 ifTrue: [1 bitShift: 62] ifFalse: [self stcUncheckedTruncated] ]
]

Float extend [
    floor [ ^self = 4611686018427387904.0 ifTrue: [self truncated] ifFalse: [self stcUncheckedFloor] ]
    ceiling [ ^self = 4611686018427387904.0 ifTrue: [self truncated] ifFalse: [self stcUncheckedCeiling] ]
]

"A method that is compiled while a statement runs may be sent before the next statement starts."
Behavior extend [
    primCompile: code [
        ^[self stcPrimCompile: code] ensure: [StcOverflowPatch patchNewCode]
    ]

    primCompile: code ifError: aBlock [
        ^[self stcPrimCompile: code ifError: aBlock] ensure: [StcOverflowPatch patchNewCode]
    ]
]

"The compiler that is written in Smalltalk, the package Compiler, announces nothing. All its code is made here."
CompiledMethod class extend [
    literals: literals numArgs: arguments numTemps: temporaries attributes: attributes bytecodes: bytes depth: depth [
        | method |
        method := self
            stcLiterals: literals numArgs: arguments numTemps: temporaries
            attributes: attributes bytecodes: bytes depth: depth.
        (method isKindOf: CompiledMethod) ifTrue: [StcOverflowPatch patchMethod: method].
        ^method
    ]
]

Stream extend [
    fileInLine: line file: file fileName: name at: position [
        ^[self stcFileInLine: line file: file fileName: name at: position] ensure: [StcOverflowPatch patchNewCode]
    ]

    fileInLine: line fileName: name at: position [
        ^[self stcFileInLine: line fileName: name at: position] ensure: [StcOverflowPatch patchNewCode]
    ]
]

StcOverflowPatch start.
