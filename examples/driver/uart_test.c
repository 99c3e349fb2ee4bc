/* Run `objmock test` in this folder. docs/firmware.md explains each test. */
#include "objmock.h"

test(sets_the_baud_rate)
{
    objmock.clock_hz.retval = 16000000;
    uart_start(115200);
    assert_eq(139, USART2->BRR);
    assert_eq(USART_CR1_UE, USART2->CR1);
}

test(sends_when_ready)
{
    objmock_register_reads(&USART2->SR, 0, 0, USART_SR_TXE);
    uart_put('A');
    assert_eq(3, objmock_register_read_count(&USART2->SR));
    assert_eq(1, objmock_register_write_count(&USART2->DR));
    assert_eq('A', objmock_register_written(&USART2->DR, 0));
    assert_eq(1, objmock_asm_count("dsb"));
}

static void clear_received(void)
{
    USART2->SR &= ~USART_SR_RXNE;
}

static void clear_written_bits(uint32_t value, uint32_t before)
{
    USART2->SR = before & ~value;
}

test(takes_each_byte_once_and_clears_an_overrun)
{
    objmock_register_on_read(&USART2->DR, clear_received);
    objmock_register_on_write(&USART2->SR, clear_written_bits);
    USART2->SR = USART_SR_RXNE | USART_SR_ORE | USART_SR_TXE;
    USART2->DR = 'x';
    assert_eq('x', uart_get());
    assert_eq(-1, uart_get());
    assert_eq(USART_SR_TXE, USART2->SR);
}

test(does_not_print_in_an_interrupt)
{
    objmock.__get_IPSR.retval = 15;
    assert_eq(-1, uart_print("hello"));
    assert_eq(0, objmock.uart_put.call_count);
}

test(main_loop_feeds_the_watchdog)
{
    objmock_stop_after(feed_watchdog, 3);
    objmock_catch(MAIN());
    assert_eq(3, objmock.feed_watchdog.call_count);
}

test(waits_for_ever_if_there_is_no_room)
{
    objmock_catch(uart_put('A'));
    assert_eq("an endless loop", objmock_stopped_by);
    assert_eq(0, objmock_register_write_count(&USART2->DR));
}
