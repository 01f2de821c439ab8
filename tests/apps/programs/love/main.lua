-- A spiral of 200 discs and a line of text. It turns once a key is pressed.
local step, moving = 0, false

function love.keypressed()
  moving = true
end

function love.draw()
  step = step + (moving and 1 or 0)
  for i = 1, 200 do
    local angle = step / 60 + i
    love.graphics.setColor(i / 200, 0.6, 1 - i / 200)
    love.graphics.circle("fill", 320 + i * math.cos(angle), 240 + i * math.sin(angle), 6)
  end
  love.graphics.print("Frame " .. step, 10, 10)
end
