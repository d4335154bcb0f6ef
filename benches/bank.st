"The simulation of fixtures/programs/bank.stc, written directly in Smalltalk."

Object subclass: Dice [
    | seed |
    Dice class >> new [ ^super new setSeed ]
    setSeed [ seed := 2024 ]

    between: low and: high [
        seed := seed * 75 + 74 \\ 65537.
        ^low + (seed \\ (high - low + 1))
    ]
]

Object subclass: Happening [
    | minute serial |
    Created := 0.

    Happening class >> new [ ^super new initialize ]
    Happening class >> minute: anInteger [ ^self new setMinute: anInteger ]

    initialize [ serial := Created := Created + 1 ]
    setMinute: anInteger [ minute := anInteger ]
    minute [ ^minute ]
    serial [ ^serial ]

    <= other [
        minute = other minute ifTrue: [^serial <= other serial].
        ^minute < other minute
    ]
]

Happening subclass: Arrival [
    happenIn: aBranch [ aBranch customerArrives ]
]

Happening subclass: Departure [
    happenIn: aBranch [ aBranch customerLeaves ]
]

Object subclass: Branch [
    | idleTellers now dice agenda line waits longestLine |
    ClosingTime := 8 * 60.

    Branch class >> tellers: anInteger [ ^self new setTellers: anInteger ]

    setTellers: anInteger [
        idleTellers := anInteger.
        now := longestLine := 0.
        dice := Dice new.
        agenda := SortedCollection new.
        line := OrderedCollection new.
        waits := OrderedCollection new
    ]

    run [
        agenda add: (Arrival minute: 0).
        [agenda isEmpty] whileFalse: [| next |
            next := agenda removeFirst.
            now := next minute.
            next happenIn: self]
    ]

    customerArrives [
        | following |
        following := now + (dice between: 1 and: 7).
        following < ClosingTime ifTrue: [agenda add: (Arrival minute: following)].
        line addLast: now.
        self serve.
        longestLine := longestLine max: line size
    ]

    customerLeaves [
        idleTellers := idleTellers + 1.
        self serve
    ]

    serve [
        (line isEmpty or: [idleTellers = 0]) ifTrue: [^self].
        idleTellers := idleTellers - 1.
        waits add: now - line removeFirst.
        agenda add: (Departure minute: now + (dice between: 3 and: 12))
    ]
]
