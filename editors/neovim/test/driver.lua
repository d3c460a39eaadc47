--- What a user does and sees in a second Neovim, which has the plugin and nothing else.
---@class express.Editor
---@field root string the scenario's own folder, with a copy of the bundled schemas in `schemas`
---@field plugin string
---@field channel? integer
local Editor = {}
Editor.__index = Editor

local TIMEOUT = 1000 * (tonumber(vim.env.EXPRESS_TIMEOUT) or 180)

---@param repository string
---@return express.Editor
function Editor.new(repository)
  local root = vim.fn.tempname() .. ' work'
  vim.fn.mkdir(root, 'p')
  assert(vim.system({ 'cp', '-R', repository .. '/schemas', root }):wait().code == 0)
  local editor = setmetatable({ root = root, plugin = repository .. '/editors/neovim' }, Editor)
  editor:write('schemas/express.toml', '')
  return editor
end

---@param name string
---@param text string
function Editor:write(name, text)
  local path = vim.fs.joinpath(self.root, name)
  vim.fn.mkdir(vim.fs.dirname(path), 'p')
  vim.fn.writefile(vim.split(text, '\n'), path, 'b')
end

---@param name string
---@param old string
---@param new string
function Editor:replace(name, old, new)
  local text = table.concat(vim.fn.readfile(vim.fs.joinpath(self.root, name), 'b'), '\n')
  local replaced, count = text:gsub(vim.pesc(old), new, 1)
  assert(count == 1, name .. ' has no ' .. old)
  self:write(name, replaced)
end

--- Starts Neovim on a file, as from a shell.
---@param name string
---@param options? { env?: table<string, string>, init?: string } `init` is a line of the user's init.lua
function Editor:launch(name, options)
  self:close()
  options = options or {}
  self:write('config/nvim/init.lua', ('vim.opt.runtimepath:append(%q)\n%s'):format(self.plugin, options.init or ''))
  local env = options.env or {}
  for _, kind in ipairs({ 'cache', 'config', 'data', 'state' }) do
    env[('XDG_%s_HOME'):format(kind:upper())] = vim.fs.joinpath(self.root, kind)
  end
  local command = { vim.v.progpath, '--embed', '--headless', '-n', '--cmd', 'set columns=100 lines=50 nomore', name }
  self.channel = vim.fn.jobstart(command, { rpc = true, cwd = self.root, env = env })
  self:wait('vim.v.vim_did_enter', 1)
end

--- Like `launch`, and waits for the server.
---@param name string
---@param options? { env?: table<string, string>, init?: string }
function Editor:open(name, options)
  self:launch(name, options)
  self:wait("#vim.lsp.get_clients({ bufnr = 0, name = 'express' })", 1)
end

---@param expression string Lua
---@return any
function Editor:get(expression)
  -- Behind a prompt, a request would wait for ever.
  if vim.rpcrequest(self.channel, 'nvim_get_mode').blocking then
    vim.rpcrequest(self.channel, 'nvim_input', '<CR>')
  end
  return vim.rpcrequest(self.channel, 'nvim_exec_lua', 'return ' .. expression, {})
end

--- Waits until an expression has a value. A string is a Lua pattern.
---@param expression string
---@param expected any
---@return any
function Editor:wait(expression, expected)
  local found
  local function holds()
    found = self:get(expression)
    if type(expected) == 'string' then
      return type(found) == 'string' and found:match(expected) ~= nil
    end
    return vim.deep_equal(found, expected)
  end
  assert(vim.wait(TIMEOUT, holds, 20), ('%s is %s, not %s'):format(expression, vim.inspect(found), vim.inspect(expected)))
  return found
end

---@param keys string in the notation of mappings
function Editor:press(keys)
  vim.rpcrequest(self.channel, 'nvim_input', keys)
end

---@param file string a pattern for the end of the path
---@param text string a pattern for the cursor's line
function Editor:is_at(file, text)
  self:wait('vim.api.nvim_buf_get_name(0)', file .. '$')
  self:wait('vim.api.nvim_get_current_line()', text)
end

--- Waits for the buffer's findings, each as `line: code`.
---@param expected string[]
function Editor:findings(expected)
  self:wait("vim.tbl_map(function(it) return (it.lnum + 1) .. ': ' .. it.code end, vim.diagnostic.get(0))", expected)
end

--- Presses K, and returns the text of the float.
---@return string
function Editor:hover()
  self:press('K')
  self:wait('vim.b.lsp_floating_preview ~= nil', true)
  return self:get("table.concat(vim.fn.getbufline(vim.fn.winbufnr(vim.b.lsp_floating_preview), 1, '$'), '\\n')")
end

--- Presses gra, and picks from the menu.
---@param title string a pattern
function Editor:quick_fix(title)
  self:get(([[rawset(vim.ui, 'select', function(items, options, choose)
    choose(vim.iter(items):find(function(it) return options.format_item(it):match(%q) end))
  end) and nil]]):format(title))
  self:press('gra')
end

function Editor:close()
  if self.channel then
    vim.fn.jobstop(self.channel)
    vim.fn.jobwait({ self.channel }, TIMEOUT)
    self.channel = nil
  end
end

return Editor
