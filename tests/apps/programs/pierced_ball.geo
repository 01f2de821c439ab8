// A ball with a hole through it, meshed and shown as shaded triangles with their edges.
SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 1};
Cylinder(2) = {-1, -1, -1, 2, 2, 2, 0.4};
BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}
Mesh.MeshSizeMax = 0.08;
Mesh.SurfaceFaces = 1;
Mesh 2;
