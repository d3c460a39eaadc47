local server = require('express.server')

---@type vim.lsp.Config
return {
  cmd = { 'express-lsp', '--stdio' },
  filetypes = { 'express', 'express-data', 'yaml', 'xml' },
  root_dir = server.root_dir,
  reuse_client = server.reuse_client,
  on_init = require('express.hover').install,
  -- Without it, CTRL-X CTRL-O takes neither the lines of a path nor the import that goes with a name.
  on_attach = function(client, buffer)
    vim.lsp.completion.enable(true, client.id, buffer)
  end,
}
