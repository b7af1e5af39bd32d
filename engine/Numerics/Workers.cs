namespace Ehd.Engine;

/// <summary>
/// Runs independent items on a limited number of threads. No sum spans items, so results do not depend on the count.
/// </summary>
internal sealed class Workers(int threads, CancellationToken cancellation)
{
    public static Workers Single { get; } = new(1, CancellationToken.None);

    public void For(int count, Action<int> body)
    {
        int next = -1;
        if (threads == 1 || count < 3)
        {
            Drain();
        }
        else
        {
            Parallel.For(0, Math.Min(threads, count), _ => Drain());
        }

        cancellation.ThrowIfCancellationRequested();

        void Drain()
        {
            for (
                int i = Interlocked.Increment(ref next);
                i < count && !cancellation.IsCancellationRequested;
                i = Interlocked.Increment(ref next)
            )
            {
                body(i);
            }
        }
    }
}
