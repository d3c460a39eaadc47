if vim.g.loaded_express then
  return
end
vim.g.loaded_express = true

if vim.fn.has('nvim-0.11') == 0 then
  vim.cmd([[echohl WarningMsg | echomsg 'The EXPRESS plugin needs Neovim 0.11 or later' | echohl None]])
  return
end

---@param path string
---@param buffer? integer
---@return string
local function detect(path, buffer)
  return require('express.detect').filetype(path, buffer)
end
vim.filetype.add({ extension = { exp = detect }, pattern = { ['.*%.[eE][xX][pP]'] = detect } })

---@param path string
---@param buffer? integer
---@return string?
local function detect_example(path, buffer)
  return require('express.examples').filetype(path, buffer)
end
-- Unlike an entry for the extension, a pattern that gives no answer leaves the file to others.
for _, extension in ipairs({ '[sS][tT][pP]', '[sS][tT][eE][pP]', '[pP]21', '[iI][fF][cC]' }) do
  vim.filetype.add({ pattern = { ['.*%.' .. extension] = detect_example } })
end

vim.api.nvim_create_user_command('ExpressBuildParser', function()
  local built, message = require('express.parser').build()
  vim.notify(message, built and vim.log.levels.INFO or vim.log.levels.ERROR)
end, { desc = 'Build the tree-sitter parser for EXPRESS' })

vim.api.nvim_create_user_command('ExpressDiagram', function(command)
  require('express.diagram').open(command.fargs)
end, { nargs = '*', desc = 'Write and open the EXPRESS-G diagram of this schema' })

vim.api.nvim_create_user_command('ExpressNew', function(command)
  require('express.modules').new(command.fargs)
end, { nargs = '+', desc = 'Start a module: its name, and perhaps its part number' })

vim.api.nvim_create_user_command('ExpressComplete', function()
  require('express.modules').complete()
end, { desc = 'Complete the MIM and the table of this module' })

vim.api.nvim_create_user_command('ExpressBaseline', function()
  require('express.server').execute('express.writeBaseline', function()
    local client = vim.lsp.get_clients({ bufnr = 0, name = 'express' })[1]
    return { uri = vim.uri_from_fname(client.root_dir or vim.fn.expand('%:p:h')) }
  end, function(written)
    vim.notify(written.message)
  end)
end, { desc = 'Accept the present findings of this project in a baseline' })

vim.api.nvim_create_user_command('ExpressLongForm', function(command)
  require('express.publishing').long_form(command.bang)
end, { bang = true, desc = 'Open the long form of this schema' })

vim.api.nvim_create_user_command('ExpressWhy', function(command)
  require('express.publishing').why(command.fargs[1])
end, { nargs = '?', desc = 'List the chain that brings an item into the long form' })

vim.api.nvim_create_user_command('ExpressChanges', function(command)
  require('express.publishing').changes(command.fargs[1] or 'HEAD')
end, { nargs = '?', desc = 'List the changes since a git revision, with their verdicts' })

vim.api.nvim_create_user_command('ExpressMove', function(command)
  require('express.publishing').move(command.fargs[1])
end, { nargs = 1, desc = 'Move this declaration to another schema' })

vim.lsp.enable('express')
