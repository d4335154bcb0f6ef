" Tests of the files beside this one, for Vim and Neovim. `scripts/test` runs them with stc on PATH.
set encoding=utf-8 noswapfile hidden
scriptencoding utf-8

let s:root = expand('<sfile>:p:h:h:h')
let &runtimepath = expand('<sfile>:p:h') . ',' . &runtimepath
filetype plugin indent on
syntax on

function! s:Open(name, lines) abort
  execute 'edit' fnameescape(s:folder . '/' . a:name)
  call setline(1, a:lines)
endfunction

function! s:TestHighlighting() abort
  call s:Open('colours.stc', [
        \ 'Box : Object {', '  var <one = 0x1F;', '  at:put: { arg k, v;',
        \ '    ^self.nil(\key, with: $", and: "a\"b") /* c /* d */ e */ + `$` f`.on(1)',
        \ '      do: { true }', '  }', '}', "var.size; 'g h' // i"])
  call assert_equal('stc', &filetype)
  for [l:text, l:group] in [
        \ ['Box', 'Class'], ['var <', 'Declaration'], ['0x1F', 'Number'], ['at:put:', 'Method'],
        \ ['self', 'Self'], ['nil', 'Send'], ['key', 'Symbol'], ['with:', 'Keyword'], ['$"', 'Character'],
        \ ['and:', 'Keyword'], ['b")', 'String'], ['e */', 'BlockComment'], ['f`', 'Smalltalk'],
        \ ['on(', 'Send'], ['do:', 'Keyword'], ['true', 'Constant'], ['g h', 'Symbol'], ['// i', 'Comment']]
    call cursor(1, 1)
    call search('\V' . l:text, 'c')
    call assert_equal('stc' . l:group, synIDattr(synID(line('.'), col('.'), 1), 'name'), l:text)
  endfor
  call assert_equal('', synIDattr(synID(8, 1, 1), 'name'))
endfunction

function! s:TestIndentationIsTheFormatters() abort
  let l:paths = glob(s:root . '/fixtures/programs/*.stc', 0, 1)
  call assert_true(len(l:paths) > 4)
  for l:path in l:paths
    let l:lines = readfile(l:path)
    call s:Open(fnamemodify(l:path, ':t'), l:lines)
    " A line inside a string keeps its own indentation.
    silent global/^\t/if synIDattr(synID(line('.'), 1, 1), 'name') !=# 'stcString' | left | endif
    silent normal! gg=G
    for l:index in range(len(l:lines))
      call assert_equal(l:lines[l:index], getline(l:index + 1), l:path . ':' . (l:index + 1))
    endfor
  endfor
endfunction

function! s:TestIndentationWhileTyping() abort
  call s:Open('typed.stc', [''])
  execute "normal! iA {\nm { |x|\nx.do {\n\"{\"\n}\n.size +\n1\n}\n}"
  call assert_equal(['A {', "\tm { |x|", "\t\tx.do {", "\t\t\t\"{\"", "\t\t}", "\t\t\t.size +", "\t\t\t1", "\t}", '}'],
        \ getline(1, '$'))
endfunction

function! s:Ask(method) abort
  return luaeval('vim.lsp.buf_request_sync(0, _A, vim.lsp.util.make_position_params(), 30000)[1].result', a:method)
endfunction

" The server is started by the lines that the manual gives.
function! s:TestServer() abort
  let l:manual = join(readfile(s:root . '/docs/editors.md'), "\n")
  call luaeval('loadstring(_A)()', matchstr(l:manual, '```lua\n\zs.\{-}\ze```'))
  call mkdir(s:folder . '/project')
  call writefile([], s:folder . '/project/stc.toml')
  call writefile(['Tone {', '  loud { }', '}'], s:folder . '/project/tone.stc')
  call s:Open('project/é b.stc', ['"😀".size; Tone.new.lodu;', 'Tone.new.loud'])

  call wait(30000, {-> luaeval('#vim.diagnostic.get(0)')})
  let l:found = luaeval('vim.diagnostic.get(0)')
  call assert_equal([['W0106', stridx(getline(1), 'lodu')]], map(l:found, '[v:val.code, v:val.col]'))
  call cursor(2, 13)
  call assert_equal(['loud'], map(s:Ask('textDocument/completion').items, 'v:val.label'))
  execute "normal! \<C-]>"
  call assert_equal(['tone.stc', 2], [expand('%:t'), line('.')])
endfunction

let s:folder = tempname()
call mkdir(s:folder)
try
  call s:TestHighlighting()
  call s:TestIndentationIsTheFormatters()
  call s:TestIndentationWhileTyping()
  if has('nvim')
    call s:TestServer()
  endif
catch
  call add(v:errors, v:throwpoint . ': ' . v:exception)
endtry
call writefile(v:errors, '/dev/stderr', 'a')
execute empty(v:errors) ? 'qall!' : 'cquit'
