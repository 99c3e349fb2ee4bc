/* Under `objmock test`, a test may include its mocks by this name, unless the project has a header of that name. */
#include "objmock_mocks.h"
