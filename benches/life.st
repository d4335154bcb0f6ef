"The step of fixtures/programs/life.stc, written directly in Smalltalk."

| size emptyBoard wrap offsets neighbours step board |
size := 8.
emptyBoard := [(1 to: size) collect: [:row | (1 to: size) collect: [:column | false]]].
wrap := [:index | index - 1 \\ size + 1].
offsets := #((-1 -1) (-1 0) (-1 1) (0 -1) (0 1) (1 -1) (1 0) (1 1)).

neighbours := [:cells :y :x |
    (offsets select: [:offset |
        (cells at: (wrap value: y + (offset at: 1))) at: (wrap value: x + (offset at: 2))]) size].

step := [:old | | new |
    new := emptyBoard value.
    1 to: size do: [:row |
        1 to: size do: [:column | | count |
            count := neighbours value: old value: row value: column.
            (new at: row) at: column put: (count = 3 or: [count = 2 and: [(old at: row) at: column]])]].
    new].

board := emptyBoard value.
#((1 2) (2 3) (3 1) (3 2) (3 3)) do: [:place | (board at: (place at: 1)) at: (place at: 2) put: true].
