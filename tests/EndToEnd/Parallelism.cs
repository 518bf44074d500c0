// These tests mostly wait for other processes, so more of them than cores can run at once.
[assembly: CollectionBehavior(MaxParallelThreads = 6)]
