"Corrects the arithmetic of gst's large integers and fractions, which is wrong in every build so far.

 Without this, an exact division of large integers with different signs is one off, a large negative
 integer is shifted towards zero, and a whole result may stay a Fraction such as 2/1. Where a
 SmallInteger has 31 bits, that begins at about a thousand million."

"gst's own + - and * take any zero for the integer 0. They stay, under other names, for builds without the primitives."
LargeInteger methodDictionary at: #stcTimes: put: LargeInteger >> #*.
{LargePositiveInteger. LargeNegativeInteger} do: [:each |
    each methodDictionary at: #stcPlus: put: each >> #+; at: #stcMinus: put: each >> #-.
    each
        compile: '+ aNumber [
            <primitive: VMpr_LargeInteger_plus>
            ^aNumber isInteger ifTrue: [self stcPlus: aNumber] ifFalse: [self retrySumCoercing: aNumber]
        ]' classified: 'arithmetic';
        compile: '- aNumber [
            <primitive: VMpr_LargeInteger_minus>
            ^aNumber isInteger ifTrue: [self stcMinus: aNumber] ifFalse: [self retryDifferenceCoercing: aNumber]
        ]' classified: 'arithmetic'].

LargeInteger extend [
    * aNumber [
        <category: 'arithmetic'>
        <primitive: VMpr_LargeInteger_times>
        ^aNumber isInteger ifTrue: [self stcTimes: aNumber] ifFalse: [self retryMultiplicationCoercing: aNumber]
    ]

    / aNumber [
        <category: 'arithmetic'>
        | common |
        aNumber isInteger ifFalse: [^self retryDivisionCoercing: aNumber].
        aNumber = 0 ifTrue: [^self zeroDivide].
        common := self gcd: aNumber.
        common = aNumber abs ifTrue: [^self quo: aNumber].
        ^Fraction numerator: (self quo: common) denominator: (aNumber quo: common)
    ]

    // aNumber [
        <category: 'arithmetic'>
        aNumber isInteger ifFalse: [^super // aNumber].
        (self negative = aNumber negative or: [(self rem: aNumber) = 0]) ifTrue: [^self quo: aNumber].
        ^(self quo: aNumber) - 1
    ]

    \\ aNumber [
        <category: 'arithmetic'>
        | rest |
        aNumber isInteger ifFalse: [^super \\ aNumber].
        rest := self rem: aNumber.
        ^(rest = 0 or: [self negative = aNumber negative]) ifTrue: [rest] ifFalse: [rest + aNumber]
    ]

    raisedToInteger: anInteger [
        "gst's short cut for an even receiver fails on a negative power."
        <category: 'bit operations'>
        ^super raisedToInteger: anInteger
    ]
]

LargeNegativeInteger extend [
    bitShift: anInteger [
        <category: 'bit operations'>
        (anInteger isInteger and: [anInteger < 0]) ifFalse: [^super bitShift: anInteger].
        ^(self bitInvert bitShift: anInteger) bitInvert
    ]

    hash [
        "The compiler makes a large integer of the literal for the smallest SmallInteger."
        <category: 'built-ins'>
        ^self = SmallInteger smallest ifTrue: [SmallInteger smallest hash] ifFalse: [super hash]
    ]

    gcd: anInteger [
        <category: 'numeric testing'>
        ^self negated gcd: anInteger abs
    ]
]

Fraction extend [
    + aNumber [
        <category: 'arithmetic'>
        aNumber generality = self generality ifFalse: [^self retrySumCoercing: aNumber].
        ^numerator * aNumber denominator + (aNumber numerator * denominator) / (denominator * aNumber denominator)
    ]

    - aNumber [
        <category: 'arithmetic'>
        aNumber generality = self generality ifFalse: [^self retryDifferenceCoercing: aNumber].
        ^self + aNumber negated
    ]

    * aNumber [
        <category: 'arithmetic'>
        aNumber generality = self generality ifFalse: [^self retryMultiplicationCoercing: aNumber].
        ^numerator * aNumber numerator / (denominator * aNumber denominator)
    ]

    / aNumber [
        <category: 'arithmetic'>
        aNumber generality = self generality ifFalse: [^self retryDivisionCoercing: aNumber].
        aNumber numerator = 0 ifTrue: [^self zeroDivide].
        ^self * aNumber reciprocal
    ]

    reciprocal [
        <category: 'optimized cases'>
        ^denominator / numerator
    ]

    raisedToInteger: anInteger [
        <category: 'optimized cases'>
        anInteger < 0 ifTrue: [^self reciprocal raisedToInteger: anInteger negated].
        (anInteger = 0 or: [denominator = 1]) ifTrue: [^numerator raisedToInteger: anInteger].
        ^Fraction numerator: (numerator raisedToInteger: anInteger) denominator: (denominator raisedToInteger: anInteger)
    ]

    integerPart [
        <category: 'converting'>
        ^self truncated
    ]
]
