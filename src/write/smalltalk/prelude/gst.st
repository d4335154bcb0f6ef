Collection >> ++ aCollection [
	(aCollection isString or: [aCollection isKindOf: Iterable]) ifFalse: [
		(({ArrayedCollection. String} includes: (self class whichClassIncludesSelector: #,))
			and: [aCollection isNumber or: [aCollection size = 0]])
			ifTrue: [^self error: '++ needs a collection, such as the printString of ', aCollection printString]].
	^self , aCollection
]

Object >> initialize [
	^self
]

UnicodeCharacter >> postln [
	| code bytes room |
	code := self codePoint.
	bytes := OrderedCollection new.
	room := 64.
	[code >= room] whileTrue: [
		bytes addFirst: code \\ 64 + 128.
		code := code // 64.
		room := room // 2].
	bytes addFirst: 256 - room - room + code.
	Transcript show: bytes asByteArray asString; cr
]

TestCase >> assert: actual equals: expected [
	actual = expected ifTrue: [^self assert: true].
	self
		assert: false
		description: 'expected ', expected printString, ' but got ', actual printString
]
