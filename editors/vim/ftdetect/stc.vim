" vint: -ProhibitAutocmdWithNoGroup
" Vim reads this inside its group `filetypedetect`.
autocmd BufNewFile,BufRead *.stc setfiletype stc
