using System.Xml.Linq;

namespace Ehd.Engine;

/// <summary>Surfaces for ParaView and other VTK readers. Files are replaced atomically.</summary>
public static class Vtk
{
    /// <summary>
    /// Writes all drops to one .vtp file, as triangles that face outward and close at the poles, with the surface
    /// fields.
    /// </summary>
    public static void WriteSurfaces(string path, Fields fields)
    {
        ArgumentNullException.ThrowIfNull(fields);
        int rows = Math.Clamp(2 * fields.Snapshot.Degree + 3, 33, 129),
            columns = 2 * (rows - 1);
        List<(int Drop, SurfacePoint At)> points = [];
        List<int> corners = [];
        for (int drop = 0; drop < fields.Snapshot.Drops.Count; drop++)
        {
            // Each pole is one point, so the first and last rows of the mesh keep one point each.
            IReadOnlyList<SurfacePoint> mesh = fields.Mesh(drop, rows, columns);
            corners.AddRange(Triangles(rows, columns).Select(corner => points.Count + corner));
            points.AddRange(mesh.Skip(columns - 1).Take((rows - 2) * columns + 2).Select(point => (drop, point)));
        }

        XElement Scalar(string name, Func<SurfacePoint, double> value) =>
            Data(name, "Float64", 1, points.Select(point => value(point.At)));
        XElement Vector(string name, Func<SurfacePoint, Vec3> value) =>
            Data(name, "Float64", 3, points.Select(point => value(point.At)).SelectMany(v => new[] { v.X, v.Y, v.Z }));
        XElement pointData = new(
            "PointData",
            new XAttribute("Scalars", "Gamma"),
            new XAttribute("Normals", "normal"),
            Scalar("Gamma", point => point.Gamma),
            Scalar("tension", point => point.Tension),
            Scalar("curvature", point => point.Curvature),
            Scalar("charge", point => point.Charge),
            Scalar("potential", point => point.Potential),
            Scalar("En", point => point.NormalField),
            Vector("Et", point => point.TangentialField),
            Vector("velocity", point => point.Velocity),
            Vector("normal", point => point.Normal),
            Data("drop", "Int32", 1, points.Select(point => point.Drop + 1.0))
        );
        Save(
            path,
            "PolyData",
            new XElement(
                "Piece",
                new XAttribute("NumberOfPoints", points.Count),
                new XAttribute("NumberOfPolys", corners.Count / 3),
                pointData,
                new XElement("Points", Vector("position", point => point.Position)),
                new XElement(
                    "Polys",
                    Data("connectivity", "Int32", 1, corners.Select(corner => (double)corner)),
                    Data("offsets", "Int32", 1, Enumerable.Range(1, corners.Count / 3).Select(i => 3.0 * i))
                )
            )
        );
    }

    /// <summary>Writes a .pvd file that lists the times, and beside it NAME_0000.vtp and so on, one for each.</summary>
    public static void WriteSeries(string path, IEnumerable<Fields> series)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        ArgumentNullException.ThrowIfNull(series);
        List<XElement> entries = [];
        foreach (Fields fields in series)
        {
            string name = Invariant($"{Path.GetFileNameWithoutExtension(path)}_{entries.Count:D4}.vtp");
            WriteSurfaces(Path.Combine(Path.GetDirectoryName(path) ?? "", name), fields);
            entries.Add(
                new XElement("DataSet", new XAttribute("timestep", fields.Snapshot.Time), new XAttribute("file", name))
            );
        }

        Save(path, "Collection", entries);
    }

    private static IEnumerable<int> Triangles(int rows, int columns)
    {
        int Vertex(int row, int column) =>
            row == 0 ? 0 : 1 + (row - 1) * columns + (row == rows - 1 ? 0 : column % columns);
        for (int row = 0; row < rows - 1; row++)
        {
            for (int column = 0; column < columns; column++)
            {
                int a = Vertex(row, column),
                    b = Vertex(row + 1, column),
                    c = Vertex(row + 1, column + 1),
                    d = Vertex(row, column + 1);
                foreach (
                    int corner in (int[])(
                        a == d ? [a, b, c]
                        : b == c ? [a, b, d]
                        : [a, b, c, a, c, d]
                    )
                )
                {
                    yield return corner;
                }
            }
        }
    }

    private static XElement Data(string name, string type, int components, IEnumerable<double> values) =>
        new(
            "DataArray",
            new XAttribute("type", type),
            new XAttribute("Name", name),
            new XAttribute("NumberOfComponents", components),
            new XAttribute("format", "ascii"),
            string.Join(' ', values.Select(value => Invariant($"{value}")))
        );

    private static void Save(string path, string type, object content) =>
        AtomicFile.Write(
            path,
            new XDocument(
                new XElement(
                    "VTKFile",
                    new XAttribute("type", type),
                    new XAttribute("version", "1.0"),
                    new XElement(type, content)
                )
            ).Save
        );
}
