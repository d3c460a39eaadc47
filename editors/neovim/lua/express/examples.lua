--- Tells the exchange files of the user's own schemas from all others, which stay as they are.
local M = {}

local HEADER_LINES = 200
local SCHEMA_BYTES = 65536
--- The search blocks the editor, so it gives up in a huge tree.
local MAX_ENTRIES = 20000

---@param buffer integer
---@return string? name in lower case, without a final `_lf`
local function schema_name(buffer)
  local header = table.concat(vim.api.nvim_buf_get_lines(buffer, 0, HEADER_LINES, false), '\n'):lower()
  local name = header:match("file_schema%s*%([%s(]*'%s*([%w_]+)")
  return name and (name:gsub('_lf$', ''))
end

---@param path string
---@param name string
---@return boolean
local function declares(path, name)
  local file = io.open(path, 'rb')
  if not file then
    return false
  end
  local text = (file:read(SCHEMA_BYTES) or ''):lower()
  file:close()

  for declared in text:gmatch('%f[%w_]schema%s+([%w_]+)') do
    if declared == name or declared == name .. '_lf' then
      return true
    end
  end
  return false
end

---@param folder string
---@param depth integer
---@param name string
---@return boolean
local function has_schema(folder, depth, name)
  local function is_visible(subfolder)
    return not vim.startswith(vim.fs.basename(subfolder), '.')
  end

  local count = 0
  for entry in vim.fs.dir(folder, { depth = depth, skip = is_visible }) do
    if entry:lower():match('%.exp$') and declares(vim.fs.joinpath(folder, entry), name) then
      return true
    end
    count = count + 1
    if count == MAX_ENTRIES then
      break
    end
  end
  return false
end

--- Returns nil, which leaves the choice to Neovim and other plugins, unless the workspace has the file's schema.
---@param path string
---@param buffer? integer
---@return string?
function M.filetype(path, buffer)
  local name = buffer and vim.api.nvim_buf_is_valid(buffer) and schema_name(buffer)
  if not name then
    return nil
  end

  local folder = vim.fs.dirname(vim.fs.abspath(path))
  local root = require('express.server').workspace(buffer)
  if has_schema(folder, 1, name) or (root and has_schema(root, 20, name)) then
    return 'express-data'
  end
end

return M
