if vim.b.did_ftplugin or vim.fn.has('nvim-0.11') == 0 then
  return
end
vim.b.did_ftplugin = true

vim.bo.commentstring = '-- %s'
vim.bo.comments = ':--'
vim.opt_local.formatoptions:remove('t')
vim.opt_local.formatoptions:append('crql')
vim.bo.expandtab, vim.bo.shiftwidth, vim.bo.softtabstop = true, 2, -1

-- For matchit's `%`.
local blocks = { [[\<BEGIN\>:\<END\>]], [[\<IF\>:\<ELSE\>:\<END_IF\>]] }
for word in ('ALIAS CASE CONSTANT ENTITY FUNCTION LOCAL PROCEDURE REPEAT RULE SCHEMA SUBTYPE_CONSTRAINT TYPE'):gmatch('%S+') do
  blocks[#blocks + 1] = ([[\<%s\>:\<END_%s\>]]):format(word, word)
end
vim.b.match_words, vim.b.match_ignorecase = table.concat(blocks, ','), 1

vim.b.undo_ftplugin = table.concat({
  'setlocal commentstring< comments< formatoptions< expandtab< shiftwidth< softtabstop< foldexpr< foldmethod< foldlevel<',
  'unlet! b:match_words b:match_ignorecase',
  'call v:lua.vim.treesitter.stop()',
}, ' | ')

require('express.parser').start()

local problem = (not vim.lsp.is_enabled or vim.lsp.is_enabled('express')) and require('express.server').problem()
if problem then
  vim.schedule(function()
    vim.notify_once(problem, vim.log.levels.WARN)
  end)
end
