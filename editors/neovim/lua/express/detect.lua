--- Tells EXPRESS from Expect, which has the same extension.
local M = {}

local OPENERS = { 'schema', 'entity', 'type', 'function', 'procedure', 'rule', 'constant', 'subtype_constraint' }

--- Only EXPRESS opens with `(*` or `--`, so a leading remark decides, however long it is.
---@param line string the first that is not blank
---@return boolean
local function opens_express(line)
  if line:match('^%(%*') or line:match('^%-%-') then
    return true
  end
  local word, rest = line:lower():match('^([%a_]+)(.*)')
  if word == 'use' or word == 'reference' then
    return rest:match('^%s+from%f[%W]') ~= nil
  end
  return vim.list_contains(OPENERS, word)
end

--- A file with nothing in it yet is a schema if the user says so, or if it lies among schemas.
---@param path string
---@return boolean
local function is_new_schema(path)
  if vim.g.express_new_files ~= nil then
    return vim.g.express_new_files == true or vim.g.express_new_files == 1
  end
  local folder = vim.fs.dirname(vim.fs.abspath(path))
  for name, kind in vim.fs.dir(folder) do
    local file = kind == 'file' and name:lower():match('%.exp$') and io.open(vim.fs.joinpath(folder, name), 'rb')
    if file then
      local line = (file:read(4096) or ''):gsub('^\239\187\191', ''):match('%S[^\n]*')
      file:close()
      if line then
        return opens_express(line)
      end
    end
  end
  return true
end

---@param path string
---@param buffer? integer
---@return 'express'|'expect'
function M.filetype(path, buffer)
  for row = 0, (buffer and vim.api.nvim_buf_line_count(buffer) or 0) - 1 do
    local line = vim.api.nvim_buf_get_lines(buffer, row, row + 1, true)[1]:gsub('^\239\187\191', ''):match('%S.*')
    if line then
      return opens_express(line) and 'express' or 'expect'
    end
  end
  return is_new_schema(path) and 'express' or 'expect'
end

return M
