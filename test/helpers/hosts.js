/** The compilers and flags with which firmware must run on the host, as arguments of `objmock test`. */
export const HOSTS = [
  "--cc gcc",
  "--cc gcc --coverage -- -O2",
  "--cc gcc -- -O2 -fsanitize=address,undefined",
  "--cc gcc -- -m32",
  "--cc clang --coverage",
  "--cc clang-19 -- -O2 -fsanitize=address,undefined",
  "--cc clang-19 -- -m32",
];
