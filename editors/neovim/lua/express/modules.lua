--- Starts a module, and completes its MIM and table.
local M = {}

--- It takes the program, which needs no buffer to be attached.
---@param words string[] a name, and perhaps a part number
function M.new(words)
  local command = vim.lsp.config.express.cmd
  local program = { type(command) == 'table' and command[1] or 'express-lsp', 'new', words[1] }
  vim.list_extend(program, words[2] and { '--part', words[2] } or {})
  local problem = require('express.server').problem()
  if problem then
    return vim.notify(problem, vim.log.levels.ERROR)
  end
  local here = vim.fs.dirname(vim.api.nvim_buf_get_name(0))
  local is_in_module = vim.uv.fs_stat(vim.fs.joinpath(here, 'arm.exp')) and vim.fs.relpath(vim.fn.getcwd(), here)
  local folder = is_in_module and here or vim.fn.getcwd()
  local result = vim.system(program, { cwd = folder, text = true }):wait()
  if result.code ~= 0 then
    return vim.notify(vim.trim(result.stderr), vim.log.levels.ERROR)
  end
  vim.cmd.edit(vim.fn.fnameescape(vim.fs.normalize(vim.fs.joinpath(folder, result.stdout:match('[^\n]+')))))
end

function M.complete()
  require('express.server').execute('express.completeModule', function(cursor)
    return { uri = cursor.textDocument.uri }
  end)
end

return M
