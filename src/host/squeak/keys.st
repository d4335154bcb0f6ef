"Squeak evaluates this as its file of keys, while it starts and before it reads the driver.
 Without it Etoys takes two seconds to make itself a key, and lets a script neither save the image nor open files."
[#(automaticKeyGeneration securityChecksEnabled) do: [:each | Preferences setPreference: each toValue: false]]
	on: Error
	do: [:error | error return].
Array with: nil with: #()
