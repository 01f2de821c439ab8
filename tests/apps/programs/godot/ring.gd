# A ring of lit shapes, with Godot's default renderer. It turns once a key is pressed.
extends Spatial

var ring = Spatial.new()
var moving = false


func _ready():
	add_child(ring)
	for i in 12:
		var shape = MeshInstance.new()
		shape.mesh = [CubeMesh, PrismMesh, CylinderMesh][i % 3].new()
		shape.material_override = SpatialMaterial.new()
		shape.material_override.albedo_color = Color.from_hsv(i / 12.0, 0.7, 1)
		shape.translation = Vector3(6, 0, 0).rotated(Vector3.UP, TAU * i / 12)
		ring.add_child(shape)
	var light = DirectionalLight.new()
	light.rotation_degrees = Vector3(-50, 30, 0)
	add_child(light)
	var camera = Camera.new()
	add_child(camera)
	camera.look_at_from_position(Vector3(0, 7, 10), Vector3.ZERO, Vector3.UP)
	yield(VisualServer, "frame_post_draw")
	printerr("the scene is set")


func _input(event):
	moving = moving or event is InputEventKey


func _process(_delta):
	if moving:
		ring.rotate_y(0.02)
