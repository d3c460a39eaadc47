--- Fits the server's Markdown to Neovim's float, which shows backslash escapes, and wraps a line as if
--- its hidden link targets were there.
local M = {}

--- Drops link targets, and escapes. Code spans stay as they are.
---@param line string
---@return string
local function plain(line)
  local parts, at = {}, 1
  while at <= #line do
    local text, after = line:match('^\\(%p)()', at)
    if not text then
      local ticks = line:match('^`+', at)
      if ticks then
        text, after = line:match('^(' .. ticks .. '.-' .. ticks .. ')()', at)
      else
        text, after = line:match('^%[(.-)%]%(%a+:[^)]*%)()', at)
        text = text and plain(text)
      end
    end
    parts[#parts + 1] = text or line:sub(at, at)
    at = after or at + 1
  end
  return table.concat(parts)
end

--- A reference path, which comes as a block quote, becomes a code block: there `[i]` and `*>` are no markup.
---@param markdown string
---@return string
function M.tidy(markdown)
  local lines, fence, in_path = {}, nil, false
  for line in vim.gsplit(markdown, '\n', { plain = true }) do
    local step = not fence and line:match('^> (.-)%s*$') or nil
    if in_path ~= (step ~= nil) then
      in_path = not in_path
      lines[#lines + 1] = in_path and '```express-path' or '```'
    end
    if step then
      line = '  ' .. plain(step):gsub('\194\160', ' ')
    elseif fence then
      fence = line ~= fence and fence or nil
    else
      fence = line:match('^(```+)[^`]*$')
      line = fence and line or plain(line)
    end
    lines[#lines + 1] = line
  end
  lines[#lines + 1] = in_path and '```' or nil
  return table.concat(lines, '\n')
end

--- Descriptions are prose, which the float would otherwise break inside words.
---@param buffer integer the one that was hovered
local function wrap_at_words(buffer)
  local window = vim.api.nvim_buf_is_valid(buffer) and vim.b[buffer].lsp_floating_preview
  if window and vim.api.nvim_win_is_valid(window) then
    local before = vim.api.nvim_win_text_height(window, {}).all
    vim.wo[window][0].linebreak = true
    local added = vim.api.nvim_win_text_height(window, {}).all - before
    vim.api.nvim_win_set_height(window, vim.api.nvim_win_get_height(window) + added)
  end
end

--- `vim.lsp.buf.hover` takes no handler from a client's configuration, so this wraps the client's requests.
---@param client vim.lsp.Client
function M.install(client)
  local request = client.request
  function client:request(method, params, handler, ...)
    if method ~= 'textDocument/hover' or not handler then
      return request(self, method, params, handler, ...)
    end
    return request(self, method, params, function(failure, result, context, ...)
      if type(result) == 'table' and vim.tbl_get(result, 'contents', 'kind') == 'markdown' then
        result.contents.value = M.tidy(result.contents.value)
      end
      handler(failure, result, context, ...)
      wrap_at_words(context.bufnr)
    end, ...)
  end
end

return M
