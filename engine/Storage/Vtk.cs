using System.Xml.Linq;

namespace Ehd.Engine;

/// <summary>Surfaces for ParaView and other VTK readers. Files are replaced atomically.</summary>
public static class Vtk
{
    // More drops than this get a mesh no finer than their own grids.
    private const int MostFineDrops = 32;

    /// <summary>
    /// Writes all drops to one .vtp file, as triangles that face outward and close at the poles, with the surface
    /// fields. In a box, each drop is shown as the image whose centroid is inside, and NAME_box.vtp holds the edges.
    /// </summary>
    public static void WriteSurfaces(string path, Fields fields)
    {
        ArgumentNullException.ThrowIfNull(fields);
        WriteDrops(path, fields);
        WriteBox(path, fields.Snapshot.Baseline.Frame.Box);
    }

    /// <summary>
    /// Writes a .pvd file that lists the times, and beside it NAME_0000.vtp and so on, one for each, and NAME_box.vtp if
    /// there is a box.
    /// </summary>
    public static void WriteSeries(string path, IEnumerable<Fields> series)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        ArgumentNullException.ThrowIfNull(series);
        List<XElement> entries = [];
        PeriodicBox box = default;
        foreach (Fields fields in series)
        {
            string file = Beside(path, Invariant($"{entries.Count:D4}"));
            WriteDrops(file, fields);
            box = fields.Snapshot.Baseline.Frame.Box;
            XAttribute time = new("timestep", fields.Snapshot.Time);
            entries.Add(new XElement("DataSet", time, new XAttribute("file", Path.GetFileName(file))));
        }

        WriteBox(path, box);
        Save(path, "Collection", entries);
    }

    private static string Beside(string path, string suffix) =>
        Path.Combine(Path.GetDirectoryName(path) ?? "", $"{Path.GetFileNameWithoutExtension(path)}_{suffix}.vtp");

    private static void WriteDrops(string path, Fields fields)
    {
        List<(int Drop, SurfacePoint At)> points = [];
        List<int> corners = [];
        IReadOnlyList<DropMeasures> drops = fields.Snapshot.Drops;
        for (int drop = 0; drop < drops.Count; drop++)
        {
            int p = drops[drop].Degree,
                rows = Math.Min(drops.Count > MostFineDrops ? Math.Max(p + 2, 9) : Math.Max(2 * p + 3, 33), 129),
                columns = 2 * (rows - 1);

            // Each pole is one point, so the first and last rows of the mesh keep one point each.
            IEnumerable<SurfacePoint> mesh = fields.MeshInBox(drop, rows, columns);
            corners.AddRange(Triangles(rows, columns).Select(corner => points.Count + corner));
            points.AddRange(mesh.Skip(columns - 1).Take((rows - 2) * columns + 2).Select(point => (drop, point)));
        }

        XStreamingElement Scalar(string name, Func<SurfacePoint, double> value) =>
            Data(name, "Float64", 1, points.Select(point => value(point.At)));
        XStreamingElement Vector(string name, Func<SurfacePoint, Vec3> value) =>
            Data(name, points.Select(point => value(point.At)));
        XStreamingElement pointData = new(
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
        SaveCells(path, [.. points.Select(point => point.At.Position)], pointData, "Polys", corners, 3);
    }

    // The bits of a corner's number are its three coordinates.
    private static void WriteBox(string path, PeriodicBox box)
    {
        if (box.IsPresent)
        {
            Vec3[] corners = [.. Enumerable.Range(0, 8).Select(i => box.Period(i & 1, (i >> 1) & 1, i >> 2))];
            List<int> ends = [0, 1, 2, 3, 4, 5, 6, 7, 0, 2, 1, 3, 4, 6, 5, 7, 0, 4, 1, 5, 2, 6, 3, 7];
            SaveCells(Beside(path, "box"), corners, null, "Lines", ends, 2);
        }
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

    private static XStreamingElement Data(string name, IEnumerable<Vec3> vectors) =>
        Data(name, "Float64", 3, vectors.SelectMany(v => new[] { v.X, v.Y, v.Z }));

    // The text is made as it is written, since it is far larger than the numbers.
    private static XStreamingElement Data(string name, string type, int components, IEnumerable<double> values) =>
        new(
            "DataArray",
            new XAttribute("type", type),
            new XAttribute("Name", name),
            new XAttribute("NumberOfComponents", components),
            new XAttribute("format", "ascii"),
            values.Select((value, i) => i == 0 ? Invariant($"{value}") : Invariant($" {value}"))
        );

    private static void SaveCells(string path, Vec3[] points, object? data, string kind, List<int> corners, int size) =>
        Save(
            path,
            "PolyData",
            new XStreamingElement(
                "Piece",
                new XAttribute("NumberOfPoints", points.Length),
                new XAttribute($"NumberOf{kind}", corners.Count / size),
                data,
                new XStreamingElement("Points", Data("position", points)),
                new XStreamingElement(
                    kind,
                    Data("connectivity", "Int32", 1, corners.Select(corner => (double)corner)),
                    Data("offsets", "Int32", 1, Enumerable.Range(1, corners.Count / size).Select(i => (double)size * i))
                )
            )
        );

    private static void Save(string path, string type, object content) =>
        AtomicFile.Write(
            path,
            new XStreamingElement(
                "VTKFile",
                new XAttribute("type", type),
                new XAttribute("version", "1.0"),
                new XStreamingElement(type, content)
            ).Save
        );
}
