namespace Ehd.Engine;

/// <summary>Copies of the groups of targets that are near one drop, each moved by its periods of a box.</summary>
internal sealed class NearTargets
{
    private readonly List<(int Group, Vec3 Shift)> groups = [];
    private int count;

    public Vec3[] Points { get; private set; } = [];

    public Vec3[] Normals { get; private set; } = [];

    /// <summary>The drop's layer at each.</summary>
    public Vec3[] Values { get; private set; } = [];

    public void Clear()
    {
        groups.Clear();
        count = 0;
    }

    /// <summary>Returns where the group will start.</summary>
    public int Add(Targets targets, int group, Vec3 shift)
    {
        int start = count;
        groups.Add((group, shift));
        count += targets.Of(targets.Points, group).Length;
        return start;
    }

    /// <summary>Copies the groups that were added.</summary>
    [MethodImpl(Hot)]
    public void Fill(Targets targets)
    {
        bool hasNormals = targets.Normals.Length > 0;
        if (Points.Length != count)
        {
            (Points, Normals, Values) = (new Vec3[count], new Vec3[hasNormals ? count : 0], new Vec3[count]);
        }

        int next = 0;
        foreach ((int group, Vec3 shift) in groups)
        {
            if (hasNormals)
            {
                targets.Of(targets.Normals, group).CopyTo(Normals.AsSpan(next));
            }

            foreach (Vec3 point in targets.Of(targets.Points, group))
            {
                Points[next++] = point + shift;
            }
        }
    }
}
