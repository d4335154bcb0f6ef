"The reader of fixtures/programs/json.stc, written directly in Smalltalk."

Object subclass: JsonReader [
    | text index |
    Escapes := Dictionary from: {#n -> Character lf. #t -> Character tab. #r -> Character cr}.

    JsonReader class >> read: aString [ ^(self new setText: aString) readDocument ]

    setText: aString [ text := aString. index := 1 ]

    readDocument [
        | result |
        result := self readValue.
        self skipSpace.
        self atEnd ifFalse: [self fail: 'text after the value'].
        ^result
    ]

    readValue [
        | next |
        next := self skipSpace peek.
        next = ${ ifTrue: [^self readObject].
        next = $[ ifTrue: [^self readArray].
        next = $" ifTrue: [^self readString].
        (next isDigit or: [next = $-]) ifTrue: [^self readInteger].
        (self accept: 'true') ifTrue: [^true].
        (self accept: 'false') ifTrue: [^false].
        (self accept: 'null') ifTrue: [^nil].
        ^self fail: 'a value was expected'
    ]

    readObject [
        | object |
        object := Dictionary new.
        self from: '{' to: '}' readEach: [
            | key |
            key := self skipSpace readString.
            self skipSpace expect: ':'.
            object at: key put: self readValue].
        ^object
    ]

    readArray [
        | array |
        array := OrderedCollection new.
        self from: '[' to: ']' readEach: [array add: self readValue].
        ^array
    ]

    from: open to: close readEach: aBlock [
        self expect: open.
        (self skipSpace accept: close) ifTrue: [^self].
        [aBlock value. self skipSpace accept: ','] whileTrue.
        self expect: close
    ]

    readString [
        | out |
        out := WriteStream on: String new.
        self expect: '"'.
        [self accept: '"'] whileFalse: [
            | character |
            character := self next.
            character = $\ ifTrue: [
                character := self next.
                character := Escapes at: character asSymbol ifAbsent: [character]].
            out nextPut: character].
        ^out contents
    ]

    readInteger [
        | sign total |
        sign := (self accept: '-') ifTrue: [-1] ifFalse: [1].
        total := 0.
        [self atEnd not and: [self peek isDigit]] whileTrue: [total := total * 10 + self next digitValue].
        ^sign * total
    ]

    atEnd [ ^index > text size ]

    peek [
        self atEnd ifTrue: [self fail: 'the text ends too early'].
        ^text at: index
    ]

    next [
        | character |
        character := self peek.
        index := index + 1.
        ^character
    ]

    skipSpace [ [self atEnd not and: [self peek isSeparator]] whileTrue: [self next] ]

    accept: word [
        | last found |
        last := index + word size - 1.
        found := last <= text size and: [(text copyFrom: index to: last) = word].
        found ifTrue: [index := last + 1].
        ^found
    ]

    expect: word [ (self accept: word) ifFalse: [self fail: word , ' was expected'] ]

    fail: reason [ ^self error: reason ]
]
