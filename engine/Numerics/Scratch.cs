namespace Ehd.Engine;

/// <summary>
/// Doubles at a fixed address on a cache line. The pointer is valid for as long as this object is reachable.
/// </summary>
internal sealed unsafe class PinnedBuffer
{
    private readonly double[] storage;

    public PinnedBuffer(long length)
    {
        storage = GC.AllocateArray<double>(checked((int)length + Lanes), pinned: true);
        Start = (double*)(((nint)Unsafe.AsPointer(ref storage[0]) + 63) & ~63);
    }

    public double* Start { get; }

    public int Length => storage.Length - Lanes;

    /// <summary>The same memory as the array that holds it, from a pointer into it.</summary>
    public ArraySegment<double> Segment(double* from, int count) =>
        new(storage, (int)(from - (double*)Unsafe.AsPointer(ref storage[0])), count);
}

/// <summary>
/// Temporary memory from the thread's own stack of buffers, so that warm code does not allocate. It is not cleared.
/// </summary>
internal readonly unsafe ref struct Scratch
{
    [ThreadStatic]
    private static Arena? current;

    private readonly Arena arena;
    private readonly int chunk,
        used;

    [MethodImpl(Hot)]
    public Scratch()
    {
        arena = current ??= new Arena();
        (chunk, used) = (arena.Chunk, arena.Used);
    }

    [MethodImpl(Hot)]
    public double* Pointer(int count)
    {
        count = Batches(count) * Lanes;
        for (; ; arena.Chunk++, arena.Used = 0)
        {
            if (arena.Chunk == arena.Chunks.Count)
            {
                arena.Chunks.Add(new PinnedBuffer(Math.Max(count, 1 << Math.Min(17 + arena.Chunk, 23))));
            }

            PinnedBuffer buffer = arena.Chunks[arena.Chunk];
            if (arena.Used + count <= buffer.Length)
            {
                arena.Used += count;
                return buffer.Start + arena.Used - count;
            }
        }
    }

    public Span<double> Span(int count) => new(Pointer(count), count);

    public Span<Vec3> Vectors(int count) => new(Pointer(3 * count), count);

    /// <summary>Memory that a class can hold. It lasts until the innermost open scope is disposed.</summary>
    public static ArraySegment<double> Borrow(int count)
    {
        Scratch scratch = new();
        double* start = scratch.Pointer(count);
        return scratch.arena.Chunks[scratch.arena.Chunk].Segment(start, count);
    }

    public Span<double> Zeros(int count)
    {
        Span<double> span = Span(count);
        span.Clear();
        return span;
    }

    public void Dispose() => (arena.Chunk, arena.Used) = (chunk, used);

    private sealed class Arena
    {
        public readonly List<PinnedBuffer> Chunks = [];
        public int Chunk,
            Used;
    }
}
