// A drilled bracket. OpenSCAD's preview works out the difference on the GPU, in several passes.
$fn = 32;
difference() {
    union() {
        cube([60, 40, 8], center = true);
        cylinder(h = 30, r = 14);
    }
    cylinder(h = 80, r = 9, center = true);
    for (x = [-23, 23], y = [-13, 13])
        translate([x, y, 0]) cylinder(h = 20, r = 3, center = true);
}
