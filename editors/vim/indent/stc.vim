" Indentation of C-Smalltalk, as `stc fmt` does it. It needs the syntax to be on.
if exists('b:did_indent')
  finish
endif
let b:did_indent = 1

setlocal indentexpr=StcIndent() indentkeys=0{,0},0),0],0.,!^F,o,O
let b:undo_indent = 'setlocal indentexpr< indentkeys<'

if exists('*StcIndent')
  finish
endif

function! s:Syntax(line, column) abort
  return synIDattr(synID(a:line, a:column, 1), 'name')
endfunction

function! s:IsText(line, column) abort
  return s:Syntax(a:line, a:column) =~# 'Comment\|Todo\|String\|Escape\|Symbol\|Character\|Smalltalk'
endfunction

" Whether a line goes on with a literal or a comment from the line above.
function! s:StartsInText(line) abort
  let l:above = map(synstack(a:line - 1, col([a:line - 1, '$'])), 'synIDattr(v:val, "name")')
  return a:line > 1 && match(l:above, 'BlockComment\|String\|Symbol\|Smalltalk') >= 0
endfunction

" The line and column of the innermost bracket that is open at a place, or zeros.
function! s:Opening(line, column) abort
  call cursor(a:line, a:column)
  return searchpairpos('[[({]', '', '[])}]', 'bW', 's:IsText(line("."), col("."))')
endfunction

" The indentation of the line on which the bracket's own expression starts.
function! s:IndentOf(open) abort
  let l:outer = s:Opening(a:open[0], a:open[1])
  let l:line = a:open[0]
  while l:line > l:outer[0]
    let l:first = s:Opening(l:line, 1)
    if l:first != l:outer
      let l:line = l:first[0]
    elseif s:StartsInText(l:line)
      let l:line -= 1
    else
      break
    endif
  endwhile
  return indent(l:line)
endfunction

" The last line of code above, without its comment. A literal at its end is a quote.
function! s:CodeAbove(line) abort
  call cursor(a:line, 1)
  while search('\S', 'bW')
    if s:Syntax(line('.'), col('.')) !~# 'Comment\|Todo'
      return s:IsText(line('.'), col('.')) ? '"' : strpart(getline('.'), 0, col('.'))
    endif
  endwhile
  return ''
endfunction

" Whether a line of code is part of the expression above it.
function! s:Continues(line, above) abort
  let l:text = trim(getline(a:line))
  let l:kind = s:Syntax(a:line, match(getline(a:line), '\S') + 1)
  if a:above =~# '\%([-!@%&*+=<>?/~.,]\|[ |]|\)$'
    return 1
  elseif l:text =~# '^\h\w*:\s*{'
    return a:above =~# '[)}]$' && l:kind !=# 'stcMethod'
  endif
  let l:defines = l:text =~# '^\%([-!@%&*+=|<>?/~]\+\|+\s*\u[0-9A-Za-z_:]*\|\*\s*[0-9A-Za-z_:]\+\)\s*{'
  let l:starts = l:text =~# '^\%(/[/*]\|-\d\|@\a\|\*var\>\)'
  return l:text =~# '^[-!@%&*+=|<>?/~.]' && !l:defines && !l:starts && a:above !~# '^$\|[;|[({]$'
endfunction

function! StcIndent() abort
  if s:StartsInText(v:lnum)
    return -1
  endif
  let l:open = s:Opening(v:lnum, 1)
  let l:after = l:open[0] ? strpart(getline(l:open[0]), l:open[1] - 1) : '{'
  " The statements of a region stand where they would without it.
  let l:is_region = l:open[1] == 1 && l:after =~# '^(\s*\%(//\|$\|var\>\)'
        \ && getline(nextnonblank(l:open[0] + 1)) !~# '^\s*\h\w*:[^:]'
  let l:base = l:open[0] && !l:is_region ? s:IndentOf(l:open) + shiftwidth() : 0
  if getline(v:lnum) =~# '^\s*[])}]'
    return max([0, l:base - shiftwidth()])
  endif
  let l:above = s:CodeAbove(v:lnum)
  " In a list, commas part equals, and the bracket has indented once already.
  if l:after[0] !=# '{' && !l:is_region && (l:above =~# ',$' || l:after !~# '^.\s*\%(//\|$\)')
    return l:base
  endif
  let l:line = v:lnum
  while getline(l:line) =~# '^\s*//'
    let l:line += 1
  endwhile
  return l:base + s:Continues(l:line, l:above) * shiftwidth()
endfunction
