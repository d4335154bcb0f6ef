" Highlighting of C-Smalltalk. Of two matches at one place, the later wins.
if exists('b:current_syntax')
  finish
endif

syntax match stcOperator "[-!@%&*+=|<>?/~]\+"
syntax match stcReturn "\^"
syntax match stcClass "\<\u\w*\%(::\h\w*\)*"
syntax match stcSelf "\<\%(self\|super\|thisContext\)\>"
syntax match stcConstant "\<\%(nil\|true\|false\|pi\|inf\)\>"
" These are keywords only where a declaration follows.
syntax match stcDeclaration "\<\%(arg\|var\|classvar\)\>\ze\%(\s\+[<>]*\h\|[<>]\+\h\|\s*$\)"
syntax match stcNumber "\<\%(0[xX]\x\+\|\d\+r\w\+\|\d\+\%(\.\d\+\)\=\%([eE][-+]\=\d\+\|s\d*\)\=\)\>"
syntax match stcKeyword "\<\l\w*:\%(:\)\@!"
syntax match stcAnnotation "\%(\%(^\|[{;|]\)\s*\)\@40<=@\h\w*"
" Any word may be a selector.
syntax match stcSend "\.\h[0-9A-Za-z_:]*"
syntax match stcMethod "^\s*\%(\*\s*\)\=\l[0-9A-Za-z_:]*\ze\s*{" contained
syntax match stcSymbol "\\\h[0-9A-Za-z_:]*"
syntax match stcCharacter "\$\%(\\u{\x\+}\|\\.\|.\)"

syntax region stcSymbol start="'" end="'"
syntax region stcString start=+"+ end=+"+ contains=stcEscape,@Spell
syntax match stcEscape /\\\%(u{\x\+}\|[ntr\\"]\)/ contained
syntax region stcSmalltalk start="`" skip=/\$.\|'[^']*'\|"[^"]*"/ end="`"

syntax keyword stcTodo TODO FIXME contained
syntax match stcComment "//.*\|\%^#!.*" contains=stcTodo,@Spell
syntax region stcBlockComment start="/\*" end="\*/" contains=stcBlockComment,stcTodo,@Spell

" A method is a name and a brace directly in a class, where `name: {` is no keyword argument.
syntax match stcClassHead "^\%(+\s*\)\=\u[0-9A-Za-z_:]*\%(\s*:\s*[0-9A-Za-z_:]\+\)\=\s*\ze{"
      \ contains=stcClass,stcConstant nextgroup=stcClassBody
syntax region stcBlock matchgroup=stcBrace start="{" end="}" contains=TOP
syntax region stcClassBody matchgroup=stcBrace start="{" end="}" contained
      \ contains=ALLBUT,stcClassBody,stcClassHead,stcEscape,stcTodo

syntax sync fromstart

highlight default link stcAnnotation PreProc
highlight default link stcBlockComment Comment
highlight default link stcCharacter Character
highlight default link stcClass Type
highlight default link stcComment Comment
highlight default link stcConstant Constant
highlight default link stcDeclaration Keyword
highlight default link stcEscape SpecialChar
highlight default link stcKeyword Label
highlight default link stcMethod Function
highlight default link stcNumber Number
highlight default link stcOperator Operator
highlight default link stcReturn Keyword
highlight default link stcSelf Keyword
highlight default link stcSmalltalk PreProc
highlight default link stcString String
highlight default link stcSymbol Constant
highlight default link stcTodo Todo

let b:current_syntax = 'stc'
