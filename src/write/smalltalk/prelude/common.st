Object >> apply: arguments [
	^self perform: self primaryFactoryMethod withArguments: arguments
]

Behavior >> primaryFactoryMethod [
	^#new
]

BlockClosure >> apply: arguments [
	^self valueWithArguments: arguments
]

Collection class >> apply: elements [
	self primaryFactoryMethod == #new ifFalse: [^super apply: elements].
	^elements inject: self new into: [:all :each | all add: each; yourself]
]

ArrayedCollection class >> apply: elements [
	self primaryFactoryMethod == #new ifFalse: [^super apply: elements].
	^self withAll: elements
]

Object >> put: key value: anObject [
	^self at: key put: anObject
]

Object >> postln [
	| isText |
	isText := self isString | self isSymbol | self isCharacter.
	Transcript show: (isText ifTrue: [self asString] ifFalse: [self printString]); cr
]

Number >> % aNumber [
	^self \\ aNumber
]

Number >> ** aNumber [
	^self raisedTo: aNumber
]
