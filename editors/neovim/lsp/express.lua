local server = require('express.server')

---@type vim.lsp.Config
return {
  cmd = { 'express-lsp', '--stdio' },
  filetypes = { 'express', 'yaml', 'xml' },
  root_dir = server.root_dir,
  reuse_client = server.reuse_client,
  on_init = require('express.hover').install,
}
