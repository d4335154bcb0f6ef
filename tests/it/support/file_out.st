"Has Squeak file out one in every SHARE of its classes, chosen by their names."
| share |
share := SHARE.
Utilities setAuthorInitials: 'test'.
"It would ask."
Class compile: 'shouldFileOutPools ^false'.
TranscriptStream compile: 'endEntry self reset'.
Smalltalk allClasses do: [:class |
	(class name inject: 2026 into: [:hash :each | hash * 31 + each asInteger \\ 65521]) \\ share = 0
		ifTrue: [class fileOut]].
SmalltalkImage current quitPrimitive!
