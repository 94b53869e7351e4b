if exists('b:current_syntax')
  finish
endif
let b:current_syntax = 'ra'

" A prime belongs to its word, so that q' starts no name.
syntax iskeyword @,48-57,_,192-255,'

syntax keyword raKeyword accepts as at automaton check do final for history if import in initial is not on
syntax keyword raKeyword pop push registers states when with
" These are keywords only before another word or a block.
syntax match raKeyword /\<\%(const\|else\|hide\|of\|part\|rename\|system\)\>\ze\s\+\%(\k\|[{"]\)/
syntax keyword raTest any fresh new
syntax match raClass /\<\%(VPD\)\?F\?RA\s*([SM]\%(F\|#0\?\))/
syntax match raNumber /\<\d\+\>/
syntax match raName /\<'\k\+\|#/
syntax region raString start=/"/ skip=/\\./ end=/"/ oneline
syntax region raName start=/\<'"/ skip=/\\./ end=/"/ oneline
syntax match raComment "//.*" contains=@Spell

highlight default link raKeyword Keyword
highlight default link raTest Special
highlight default link raClass Type
highlight default link raNumber Number
highlight default link raName Constant
highlight default link raString String
highlight default link raComment Comment
