" Settings for C-Smalltalk.
if exists('b:did_ftplugin')
  finish
endif
let b:did_ftplugin = 1

setlocal comments=s1:/*,mb:*,ex:*/,:// commentstring=//\ %s
setlocal formatoptions-=t formatoptions+=croql
let b:undo_ftplugin = 'setlocal comments< commentstring< formatoptions<'

" `stc fmt` indents with tabs, and counts each as four columns.
if get(g:, 'stc_recommended_style', 1)
  setlocal noexpandtab tabstop=4 shiftwidth=4 softtabstop=0
  let b:undo_ftplugin .= ' expandtab< tabstop< shiftwidth< softtabstop<'
endif
