"Loads those of the patches beside this file that this gst needs. Each test takes one operation."

[:folder |
    4294967296 * 4294967296 = 18446744073709551616 ifFalse: [(folder / 'overflow.st') fileIn].
    "The faults of these two are in the same versions."
    (1 / 2) reciprocal isInteger ifFalse: [(folder / 'arithmetic.st') fileIn. (folder / 'floats.st') fileIn]
] value: (File name: thisContext method methodSourceFile) parent.
