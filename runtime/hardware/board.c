/* On an emulated board, a fixed address is the emulator's own hardware, which a hook cannot stand in for.
   So only registers in RAM can be scripted and counted. */

enum { MOST_PLACES = 256, MOST_WRITES = 1024, MOST_WRITES_OF_PLACE = 512, MOST_SCRIPTED = 256 };

#define TABLE(type, name, count) static type name[count];

#define is_device(address) 0
#define provide_memory(address, size) ((void)0)
#define zero_devices() ((void)0)
#define is_memory(address) objmock_is_ram((const void *)(address))
#define is_alone objmock_has_own_vectors
#define lock_tables() 1
#define unlock_tables() ((void)0)

static const char NO_MEMORY[] = "on a board it works only for a register in RAM, such as a struct of the test's own; "
                                "run this test on the host";
