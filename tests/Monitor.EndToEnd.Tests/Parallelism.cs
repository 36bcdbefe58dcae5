// These tests mostly wait for other processes, so more of them than there are cores can run at once.
[assembly: Xunit.v3.Parallelization(MaxThreads = 4)]
