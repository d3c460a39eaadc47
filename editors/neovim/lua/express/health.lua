--- :checkhealth express
local M = {}

local function check_server()
  vim.health.start('Server')
  local command, problem = vim.lsp.config.express.cmd, require('express.server').problem()
  if problem then
    return vim.health.error(problem)
  end
  if type(command) == 'table' then
    local program = vim.fn.exepath(command[1])
    local ran, result = pcall(function()
      return vim.system({ program, '--version' }, { text = true }):wait(10000)
    end)
    if not ran or result.code ~= 0 then
      return vim.health.error(('%s does not run: %s'):format(program, ran and result.stderr or result))
    end
    vim.health.ok(('%s (%s)'):format(vim.trim(result.stdout), program))
  end
  for _, client in ipairs(vim.lsp.get_clients({ name = 'express' })) do
    vim.health.info('Running for ' .. (client.root_dir or 'lone files'))
  end
end

local function check_parser()
  vim.health.start('Tree-sitter')
  local parser = require('express.parser')
  if not parser.load() then
    local advice = parser.compiler() and 'Run' or 'Install a C compiler, and run'
    return vim.health.warn('No parser, so simpler colours and no folds', advice .. ' :ExpressBuildParser')
  end
  for _, name in ipairs({ 'highlights', 'folds' }) do
    local parsed, query = pcall(vim.treesitter.query.get, 'express', name)
    if not (parsed and query) then
      return vim.health.error(('The %s query is missing or does not fit the parser'):format(name), 'Run :ExpressBuildParser')
    end
  end
  vim.health.ok('The parser and its queries load')
end

function M.check()
  if vim.fn.has('nvim-0.11') == 0 then
    return vim.health.error('Neovim 0.11 or later is needed')
  end
  check_server()
  check_parser()
end

return M
