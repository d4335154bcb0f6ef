Object >> % anObject [
	^self \\ anObject
]

Object >> ** anObject [
	^self raisedTo: anObject
]

Object >> ++ anObject [
	^self , anObject
]
