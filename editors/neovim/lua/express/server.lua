--- Which buffers get the server, and which of them share one.
local M = {}

--- Other tools use the names of mapping files too, and theirs are no reason to start a server.
---@param buffer integer
---@return boolean
local function is_mapping_table(buffer)
  local name = vim.fs.basename(vim.api.nvim_buf_get_name(buffer))
  if name ~= 'mapping.yaml' and name ~= 'module.xml' then
    return false
  end
  local folder = vim.fs.dirname(vim.api.nvim_buf_get_name(buffer))
  local mark = vim.regex([[\v^\s*["']?(ae|sc)["']?\s*:|\<(ae|mapping_table)>]])
  return vim.uv.fs_stat(vim.fs.joinpath(folder, 'arm.exp')) ~= nil
    or vim.iter(vim.api.nvim_buf_get_lines(buffer, 0, -1, true)):any(function(line)
      return mark:match_str(line) ~= nil
    end)
end

---@param buffer integer
---@return string? folder the nearest one with a marker
function M.workspace(buffer)
  return vim.fs.root(buffer, 'express.toml') or vim.fs.root(buffer, '.git')
end

--- An exchange file needs a server that reads its folder. One that has a lone schema open there does so already.
---@param buffer integer
---@return string? root
local function root_of_lone_example(buffer)
  local folder = vim.fs.dirname(vim.api.nvim_buf_get_name(buffer))
  for _, client in ipairs(vim.lsp.get_clients({ name = 'express' })) do
    for other in pairs(client.attached_buffers) do
      if vim.bo[other].filetype == 'express' and vim.fs.dirname(vim.api.nvim_buf_get_name(other)) == folder then
        return client.root_dir
      end
    end
  end
  return folder
end

--- Without a marker there is no root, and the server takes the file as a lone one.
---@param buffer integer
---@param start fun(root?: string)
function M.root_dir(buffer, start)
  if vim.bo[buffer].filetype == 'express-data' then
    start(M.workspace(buffer) or root_of_lone_example(buffer))
  elseif vim.bo[buffer].filetype == 'express' or is_mapping_table(buffer) then
    start(M.workspace(buffer))
  end
end

--- A file without a root, such as a bundled schema, joins the server that led to it.
---@param client vim.lsp.Client
---@param config vim.lsp.ClientConfig
---@return boolean
function M.reuse_client(client, config)
  return client.name == config.name
    and not client:is_stopped()
    and (config.root_dir == nil or config.root_dir == client.root_dir)
end

--- Runs a command of the buffer's server, and shows why if it refuses.
---@param command string
---@param argument fun(cursor: lsp.TextDocumentPositionParams): table
---@param use? fun(result: any)
function M.execute(command, argument, use)
  local client = vim.lsp.get_clients({ bufnr = 0, name = 'express' })[1]
  if not client then
    return vim.notify('express-lsp is not attached to this buffer; see :checkhealth express', vim.log.levels.ERROR)
  end
  local params = { command = command, arguments = { argument(vim.lsp.util.make_position_params(0, client.offset_encoding)) } }
  client:request('workspace/executeCommand', params, function(refusal, result)
    if refusal then
      vim.notify(refusal.message, vim.log.levels.ERROR)
    elseif use then
      use(result)
    end
  end, 0)
end

--- Neovim only logs that a server is missing.
---@return string? problem
function M.problem()
  local command = vim.lsp.config.express.cmd
  if type(command) == 'table' and vim.fn.executable(command[1]) == 0 then
    return ('%s is not found. Put it on PATH; see :help express-install'):format(command[1])
  end
end

return M
