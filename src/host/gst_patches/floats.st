"Makes every float print as the shortest text that reads back as the same float, and mends
 gst's other faults with floats.

 gst itself drops or misses the last digit of one float in twenty, and its asNumber stops at the d of
 the 6.02d23 that it has printed. The layout of the text stays gst's."

Float extend [
    abs [
        "gst's own answers -0.0 for 0.0."
        <category: 'arithmetic'>
        ^self > 0 ifTrue: [self] ifFalse: [self zero - self]
    ]

    printOn: aStream special: names [
        <category: 'private'>
        | digits point before |
        self isNaN ifTrue: [^aStream nextPutAll: (names at: 3) % {self class}].
        self isInfinite ifTrue: [^aStream nextPutAll: (names at: (self > 0 ifTrue: [1] ifFalse: [2])) % {self class}].
        self negative ifTrue: [aStream nextPut: $-].
        self = 0 ifTrue: [^aStream nextPutAll: '0.0'].
        digits := WriteStream on: (String new: 20).
        point := self abs stcShortestDigitsOn: digits.
        before := self exponent abs > self class precision ifTrue: [1] ifFalse: [point].
        digits next: (before + 1 - digits position max: 0) put: $0.
        digits := (String new: (1 - before max: 0) withAll: $0) , digits contents.
        aStream
            nextPutAll: (digits copyFrom: 1 to: (before max: 1));
            nextPut: $.;
            nextPutAll: (digits copyFrom: (before max: 1) + 1 to: digits size).
        before = point ifFalse: [aStream nextPut: self exponentLetter; print: point - 1]
    ]

    stcShortestDigitsOn: aStream [
        "Write the fewest digits that no other float is nearer to, and answer how many stand before the point.
         What is still to be written is rest / unit, and the neighbours are twice above and twice below away."
        <category: 'private'>
        | lowest scale mantissa rest unit above below point tie digit isLow isHigh |
        lowest := self class emin - self class precision.
        scale := self exponent + 1 - self class precision max: lowest.
        mantissa := (self timesTwoPower: scale negated) truncated.
        point := (self exponent * 30103 // 100000) - 1.
        above := (2 bitShift: (scale max: 0)) * (10 raisedToInteger: (point negated max: 0)).
        unit := (4 bitShift: (scale negated max: 0)) * (10 raisedToInteger: (point max: 0)).
        below := (scale > lowest and: [mantissa = (1 bitShift: self class precision - 1)])
            ifTrue: [above quo: 2]
            ifFalse: [above].
        rest := above * mantissa * 2.
        "A text halfway between two floats is read as the even one."
        tie := mantissa even ifTrue: [1] ifFalse: [0].
        [rest + above + tie > unit] whileTrue: [unit := unit * 10. point := point + 1].
        [rest := rest * 10.
        above := above * 10.
        below := below * 10.
        digit := rest quo: unit.
        rest := rest rem: unit.
        isLow := rest < (below + tie).
        isHigh := rest + above + tie > unit.
        (isHigh and: [isLow not or: [rest + rest + (digit bitAnd: 1) > unit]]) ifTrue: [digit := digit + 1].
        aStream nextPut: (Character digitValue: digit).
        isLow or: [isHigh]] whileFalse.
        ^point
    ]
]

Fraction extend [
    asFloat: floatClass [
        "Answer the nearest float. It is rounded as an integer, since a 32-bit x86 would round a quotient twice."
        <category: 'private'>
        | scale top bottom mantissa rest |
        numerator = 0 ifTrue: [^floatClass coerce: 0].
        numerator < 0 ifTrue: [^(self negated asFloat: floatClass) negated].
        scale := numerator highBit - denominator highBit.
        (numerator bitShift: (scale negated max: 0)) < (denominator bitShift: (scale max: 0)) ifFalse: [scale := scale + 1].
        scale := (scale max: floatClass emin) - floatClass precision.
        top := numerator bitShift: (scale negated max: 0).
        bottom := denominator bitShift: (scale max: 0).
        mantissa := top quo: bottom.
        rest := top rem: bottom.
        rest + rest + (mantissa bitAnd: 1) > bottom ifTrue: [mantissa := mantissa + 1].
        ^(floatClass coerce: mantissa) timesTwoPower: scale
    ]
]

LargePositiveInteger extend [
    asFloatD [
        "The primitive rounds some integers down that are nearer to the next float, such as 10 ** 26."
        <category: 'primitive operations'>
        ^self highBit <= FloatD precision ifTrue: [self asFloatQ asFloatD] ifFalse: [self asFloat: FloatD]
    ]
]

Number class extend [
    readFrom: aStream radix: radix [
        "Answer the number that aStream goes on with, or 0. An exponent follows e, or after a point d or q too."
        <category: 'converting'>
        | isNegative value places isFloat exponent |
        isNegative := aStream peekFor: $-.
        value := places := 0.
        self stcDigitsIn: aStream radix: radix do: [:digit | value := value * radix + digit. places := 1].
        isFloat := aStream peekFor: $..
        (isFloat or: [places > 0]) ifFalse: [^0].
        places := 0.
        isFloat ifTrue: [
            self stcDigitsIn: aStream radix: radix do: [:digit | value := value * radix + digit. places := places + 1]].
        exponent := radix = 10 ifTrue: [self stcExponentIn: aStream after: (isFloat ifTrue: ['eEdq'] ifFalse: ['eE'])].
        (isFloat or: [exponent notNil]) ifTrue: [
            value := (value * (radix raisedToInteger: (exponent ifNil: [0]) - places)) asFloatD].
        ^isNegative ifTrue: [value negated] ifFalse: [value]
    ]

    stcDigitsIn: aStream radix: radix do: aBlock [
        <category: 'private'>
        [aStream peek notNil and: [aStream peek asUppercase isDigit: radix]]
            whileTrue: [aBlock value: aStream next asUppercase digitValue]
    ]

    stcExponentIn: aStream after: letters [
        "Answer nil if there is none. The letter then stays in the stream, if that can go back."
        <category: 'private'>
        | taken sign value |
        (letters includes: aStream peek) ifFalse: [^nil].
        aStream next.
        taken := ('+-' includes: aStream peek) ifTrue: [sign := aStream next. 2] ifFalse: [1].
        self stcDigitsIn: aStream radix: 10 do: [:digit | value := (value ifNil: [0]) * 10 + digit].
        value notNil ifTrue: [^sign = $- ifTrue: [value negated] ifFalse: [value]].
        aStream isPositionable ifTrue: [aStream skip: taken negated].
        ^nil
    ]
]

"A float, as in `Delay forSeconds: 0.2`, would end the process that times all delays."
Delay extend [
    initForNanoseconds: count [
        <category: 'initialization'>
        delayDuration := count rounded
    ]
]
