--- Builds the tree-sitter parser from the grammar in this repository, and starts it in a buffer.
local M = {}

local here = debug.getinfo(1, 'S').source:sub(2)
local grammar = vim.fs.normalize(vim.fs.dirname(vim.uv.fs_realpath(here) or here) .. '/../../../../tree-sitter-express')

---@return string[]? command
function M.compiler()
  for _, candidate in ipairs(vim.env.CC and { vim.env.CC } or { 'cc', 'gcc', 'clang', 'zig cc' }) do
    local command = vim.fn.executable(candidate) == 1 and { candidate } or vim.split(vim.trim(candidate), '%s+')
    if vim.fn.executable(command[1]) == 1 then
      return command
    end
  end
end

---@return boolean loaded
---@return string? reason
function M.load()
  local ran, loaded, reason = pcall(vim.treesitter.language.add, 'express')
  if not ran then
    return false, tostring(loaded)
  end
  return loaded == true, reason
end

--- Colours and folds for the current buffer. Without a parser, syntax/express.vim serves.
function M.start()
  if M.load() and vim.treesitter.query.get('express', 'highlights') then
    vim.treesitter.start(0, 'express')
    vim.wo[0][0].foldexpr = 'v:lua.vim.treesitter.foldexpr()'
    vim.wo[0][0].foldmethod = 'expr'
    -- A schema that opens as one closed fold looks empty.
    if vim.wo.foldlevel == 0 then
      vim.wo[0][0].foldlevel = 99
    end
  end
end

--- The queries are installed with the parser, so that the two always fit.
---@param site string
local function install_queries(site)
  vim.fn.mkdir(site .. '/queries/express', 'p')
  for _, name in ipairs({ 'highlights', 'folds', 'indents', 'locals' }) do
    assert(vim.uv.fs_copyfile(('%s/queries/%s.scm'):format(grammar, name), ('%s/queries/express/%s.scm'):format(site, name)))
  end
end

---@return boolean built
---@return string message
function M.build()
  local source = grammar .. '/src'
  if not vim.uv.fs_stat(source .. '/parser.c') then
    return false, ('There is no grammar in %s. Install the whole repository; see :help express-install'):format(grammar)
  end
  local command = M.compiler()
  if not command then
    return false, 'No C compiler is found. Install gcc, clang or zig, or name one in $CC'
  end

  local site = vim.fn.stdpath('data') .. '/site'
  local parser, fresh = site .. '/parser/express.so', site .. '/express.new'
  local writable, failure = pcall(vim.fn.mkdir, site .. '/parser', 'p')
  if not writable then
    return false, tostring(failure)
  end
  vim.list_extend(command, { '-shared', '-Os', '-I', source, source .. '/parser.c', source .. '/scanner.c', '-o', fresh })
  vim.list_extend(command, vim.fn.has('win32') == 1 and {} or { '-fPIC' })
  local result = vim.system(command, { text = true }):wait()
  if result.code ~= 0 then
    return false, ('%s could not build the parser:\n%s'):format(command[1], result.stderr)
  end

  -- Windows lets a loaded library be moved, but not replaced.
  local replaced = vim.uv.fs_rename(parser, site .. '/express.old')
  vim.uv.fs_unlink(site .. '/express.old')
  writable, failure = pcall(function()
    assert(vim.uv.fs_rename(fresh, parser))
    install_queries(site)
  end)
  if not writable then
    return false, ('Could not install the parser: %s'):format(failure)
  end
  if replaced then
    return true, 'Built the EXPRESS parser. Restart Neovim to use it'
  end

  -- Neovim remembers which folders of the runtime path exist, until the option is set.
  vim.o.runtimepath = vim.o.runtimepath
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if vim.bo[buffer].filetype == 'express' then
      vim.api.nvim_buf_call(buffer, M.start)
    end
  end
  return true, 'Built the EXPRESS parser'
end

return M
