--- Writes the EXPRESS-G diagram of the schema at the cursor, and opens it in the system's viewer.
local M = {}

---@param words string[] `schema`, or an entity to focus on and then a depth
function M.open(words)
  local client = vim.lsp.get_clients({ bufnr = 0, name = 'express' })[1]
  if not client then
    return vim.notify('express-lsp is not attached to this buffer; see :checkhealth express', vim.log.levels.ERROR)
  end
  local cursor = vim.lsp.util.make_position_params(0, client.offset_encoding)
  local is_schema_level = (words[1] or ''):lower() == 'schema'
  local argument = {
    uri = cursor.textDocument.uri,
    position = cursor.position,
    level = is_schema_level and 'schema' or 'entity',
    focus = not is_schema_level and words[1] or nil,
    depth = tonumber(words[2]) or words[2],
  }
  local params = { command = 'express.drawDiagram', arguments = { argument } }
  client:request('workspace/executeCommand', params, function(refusal, diagram)
    if refusal then
      return vim.notify(refusal.message, vim.log.levels.ERROR)
    end
    local name = diagram.schema .. (is_schema_level and '-imports' or '') .. '.svg'
    local path = vim.fs.joinpath(vim.fn.stdpath('cache'), 'express', name)
    vim.fn.mkdir(vim.fs.dirname(path), 'p')
    vim.fn.writefile(vim.split(diagram.svg, '\n'), path, 'b')
    local _, trouble = vim.ui.open(path)
    vim.notify('Wrote ' .. path .. (trouble and '; ' .. trouble or ''))
  end, 0)
end

return M
