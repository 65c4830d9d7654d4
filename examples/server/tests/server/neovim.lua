-- Neovim runs this without a screen. An error here ends it with a failing status.

local function wait_for(what, condition)
  assert(vim.wait(30000, condition, 10), "timed out waiting for " .. what)
end

local function expect(actual, expected)
  assert(vim.deep_equal(actual, expected), vim.inspect({ actual = actual, expected = expected }))
end

local function type_keys(keys)
  vim.api.nvim_feedkeys(vim.api.nvim_replace_termcodes(keys, true, false, true), "ntx", false)
end

local buffer = vim.api.nvim_get_current_buf()
local lines = { "start s;", "terminals {", '    SMILE = "😀", A = "a",', "}", "s = SMILE", "  | A;" }
vim.api.nvim_buf_set_lines(buffer, 0, -1, true, lines)

local is_ready, status
local id = vim.lsp.start_client({
  cmd = { vim.env.SERVER, vim.env.GRAMMAR },
  on_attach = function() is_ready = true end,
  on_exit = function(code) status = code end,
})
vim.lsp.buf_attach_client(buffer, id)
wait_for("the server to start", function() return is_ready end)

local function request(method, params)
  params.textDocument = { uri = vim.uri_from_bufnr(buffer) }
  return assert(vim.lsp.buf_request_sync(buffer, method, params, 30000))[id].result
end

-- Neovim counts bytes, so its columns are right only if both sides agree on UTF-16.
type_keys('3Gf,i)<Esc>')
wait_for("a diagnostic", function() return #vim.diagnostic.get(buffer) > 0 end)
local diagnostics, column = vim.diagnostic.get(buffer), #'    SMILE = "😀"'
local first = diagnostics[1]
expect({ #diagnostics, first.lnum, first.col, first.end_col }, { 1, 2, column, column + 1 })
assert(first.message:find("found ')'", 1, true), first.message)

type_keys("x")
expect(vim.api.nvim_buf_get_lines(buffer, 0, -1, true), lines)
wait_for("the diagnostic to go", function() return #vim.diagnostic.get(buffer) == 0 end)

local folds = request("textDocument/foldingRange", {})
expect(folds, { { startLine = 1, endLine = 3 }, { startLine = 4, endLine = 5 } })

-- The cursor goes to the `A` after the emoji, and Neovim turns each range back into text.
type_keys("fA")
local position = vim.lsp.util.make_position_params(0, "utf-16").position
local selection, selected = request("textDocument/selectionRange", { positions = { position } })[1], {}
while selection.range.start.line == 2 do
  local start = vim.str_byteindex(lines[3], selection.range.start.character, true)
  local stop = vim.str_byteindex(lines[3], selection.range["end"].character, true)
  table.insert(selected, lines[3]:sub(start + 1, stop))
  selection = selection.parent
end
expect(selected, { "A", 'A = "a"' })
expect(selection.range, { start = { line = 1, character = 0 }, ["end"] = { line = 3, character = 1 } })

vim.lsp.stop_client(id)
wait_for("the server to exit", function() return status end)
expect(status, 0)
io.stdout:write("passed")
vim.cmd("qall!")
