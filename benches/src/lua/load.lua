-- Prints the seconds that Lua takes to load the given files from memory.

local sources = {}
for index, path in ipairs(arg) do
  local file <close> = assert(io.open(path, "rb"))
  -- Unlike `loadfile`, `load` takes neither a byte-order mark nor a "#!" line.
  sources[index] = file:read("a"):gsub("^\239\187\191", ""):gsub("^#[^\n]*", "")
end

local function load_all()
  for index, source in ipairs(sources) do
    assert(load(source, "@" .. arg[index]))
  end
end

-- Warm the caches and the allocator, and keep the collector off the clock.
collectgarbage("stop")
load_all()
collectgarbage()

local start = os.clock()
load_all()
print(os.clock() - start)
