/* A UART driver for a Cortex-M. It knows nothing of its tests. */
#include "device.h"

void uart_start(uint32_t baud)
{
    USART2->BRR = (clock_hz() + baud / 2) / baud;
    USART2->CR1 |= USART_CR1_UE;
}

void uart_put(char byte)
{
    while (!(USART2->SR & USART_SR_TXE))
        continue;
    USART2->DR = (uint8_t)byte;
    __DSB();
}

/* Gives the next byte, or -1 if none has come. */
int uart_get(void)
{
    const uint32_t status = USART2->SR;
    if (status & USART_SR_ORE)
        USART2->SR = USART_SR_ORE;
    return status & USART_SR_RXNE ? (int)USART2->DR : -1;
}

/* An interrupt handler must not wait. */
int uart_print(const char *text)
{
    if (__get_IPSR() != 0)
        return -1;
    while (*text)
        uart_put(*text++);
    return 0;
}

int main(void)
{
    uart_start(115200);
    for (;;) {
        const int byte = uart_get();
        if (byte >= 0)
            uart_put((char)byte);
        feed_watchdog();
    }
}
