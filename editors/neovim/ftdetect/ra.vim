autocmd BufNewFile,BufRead *.[rR][aA] set filetype=ra
