"""One HiGHS instance, and the messages that go to and from it."""
