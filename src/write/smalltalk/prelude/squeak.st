Collection >> ++ aCollection [
	^self , aCollection
]

Object >> printNl [
	Transcript show: self printString; cr
]

Object >> displayNl [
	self postln
]
