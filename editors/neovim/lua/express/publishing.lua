--- The commands for what editors publish: long forms, and the changes of a new edition.
local M = {}

--- Fills the quickfix list, in which each line leads to its place.
---@param title string
---@param places { text: string, uri: string, range: lsp.Range }[]
local function list(title, places)
  local items = vim.tbl_map(function(place)
    local start = place.range.start
    return { filename = vim.uri_to_fname(place.uri), lnum = start.line + 1, col = start.character + 1, text = place.text }
  end, places)
  vim.fn.setqflist({}, ' ', { title = title, items = items })
end

--- Sends a command with the cursor's place and `more`.
---@param command string
---@param more table
---@param use? fun(result: any)
local function at_cursor(command, more, use)
  require('express.server').execute(command, function(cursor)
    return vim.tbl_extend('force', { uri = cursor.textDocument.uri, position = cursor.position }, more)
  end, use)
end

---@param allow_empty_selects? boolean
function M.long_form(allow_empty_selects)
  at_cursor('express.longForm', { allowEmptySelects = allow_empty_selects == true }, function(made)
    list(made.uri and 'Warnings about the long form' or 'The long form cannot be made', made.places)
    if made.hasOnlyEmptySelects then
      vim.notify('Some selects have no member here. :ExpressLongForm! keeps them empty', vim.log.levels.WARN)
    end
    if not made.uri then
      return vim.cmd.copen()
    end
    vim.cmd.split(vim.fn.fnameescape(vim.uri_to_fname(made.uri)))
    vim.cmd.checktime()
    if #made.places > 0 then
      vim.notify(('Warnings about this long form: %d; see :copen'):format(#made.places), vim.log.levels.WARN)
    end
  end)
end

---@param name? string instead of the one at the cursor
function M.why(name)
  at_cursor('express.whyInLongForm', { name = name }, function(chain)
    list('Why is this in the long form?', chain.places)
    vim.cmd.copen()
  end)
end

---@param revision string
function M.changes(revision)
  local client = vim.lsp.get_clients({ bufnr = 0, name = 'express' })[1]
  local root = client and client.root_dir and vim.uri_from_fname(client.root_dir)
  at_cursor('express.changes', { uri = root, name = revision }, function(changes)
    if #changes.places == 0 then
      return vim.notify('No changes since ' .. revision)
    end
    list('Changes since ' .. revision, changes.places)
    vim.cmd.copen()
  end)
end

---@param schema string
function M.move(schema)
  at_cursor('express.moveDeclaration', { name = schema })
end

return M
