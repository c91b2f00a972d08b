Y description 1
integer distinct in lexicon.y
typeless enter() in lexicon.y
typeless list() in lexicon.y
