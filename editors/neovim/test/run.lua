--- Runs the scenarios, with express-lsp on PATH: nvim --clean -l run.lua [PART OF A NAME]
local here = vim.fs.dirname(vim.fs.abspath(arg[0]))
local Editor = dofile(here .. '/driver.lua')

local passed, failed = 0, 0
for _, scenario in ipairs(dofile(here .. '/scenarios.lua')) do
  if scenario.name:find(arg[1] or '', 1, true) then
    local editor = Editor.new(vim.fs.normalize(here .. '/../../..'))
    local ok, failure = xpcall(function()
      scenario.run(editor)
      editor:wait('vim.v.errmsg', '^$')
    end, debug.traceback)
    editor:close()
    io.write(('%s  Neovim: %s\n'):format(ok and 'ok  ' or 'FAIL', scenario.name), ok and '' or failure .. '\n')
    passed, failed = passed + (ok and 1 or 0), failed + (ok and 0 or 1)
  end
end
io.write(('Neovim: %d passed, %d failed\n'):format(passed, failed))
vim.cmd.cquit({ count = (failed == 0 and passed > 0) and 0 or 1 })
