--- Writes the EXPRESS-G diagram of the schema at the cursor, and opens it in the system's viewer.
local M = {}

---@param words string[] `schema`, or an entity to focus on and then a depth
function M.open(words)
  local is_schema_level = (words[1] or ''):lower() == 'schema'
  require('express.server').execute('express.drawDiagram', function(cursor)
    return {
      uri = cursor.textDocument.uri,
      position = cursor.position,
      level = is_schema_level and 'schema' or 'entity',
      focus = not is_schema_level and words[1] or nil,
      depth = tonumber(words[2]) or words[2],
    }
  end, function(diagram)
    local name = diagram.schema .. (is_schema_level and '-imports' or '') .. '.svg'
    local path = vim.fs.joinpath(vim.fn.stdpath('cache'), 'express', name)
    vim.fn.mkdir(vim.fs.dirname(path), 'p')
    vim.fn.writefile(vim.split(diagram.svg, '\n'), path, 'b')
    local _, trouble = vim.ui.open(path)
    vim.notify('Wrote ' .. path .. (trouble and '; ' .. trouble or ''))
  end)
end

return M
